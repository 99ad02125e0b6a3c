namespace PasskeyServer.Platform.Settings;

/// <summary>Domains across which browsers share neither cookies nor passkeys, because unrelated people have sites under them.</summary>
/// <remarks>
/// Every single label is one. Browsers know thousands more, and .NET knows none, so these are the ones that self-hosters meet most.
/// </remarks>
internal static class PublicSuffixes
{
    private static readonly string[] s_common =
    [
        "home.arpa", "duckdns.org", "ddns.net", "hopto.org", "no-ip.org", "dyndns.org", "dynv6.net", "dedyn.io", "synology.me",
        "myfritz.net", "ts.net", "eu.org", "ngrok-free.app", "trycloudflare.com", "github.io", "fly.dev", "onrender.com", "herokuapp.com",
        "azurewebsites.net", "pages.dev", "workers.dev", "gitlab.io", "netlify.app", "vercel.app", "web.app",
        "co.uk", "org.uk", "me.uk", "ac.uk", "gov.uk", "com.au", "net.au", "org.au", "edu.au", "gov.au", "co.nz", "co.jp", "co.kr", "co.in",
        "co.za", "co.il", "com.br", "com.cn", "com.mx", "com.ar", "com.tr", "com.tw", "com.pl", "com.sg", "com.ua",
    ];

    /// <summary>The widest domain that a host may share cookies and passkeys with: its registrable domain, or else itself.</summary>
    /// <param name="host">In lower-case ASCII.</param>
    public static string SiteOf(string host) =>
        string.Join('.', host.Split('.').TakeLast(s_common.Any(suffix => WebNames.IsWithin(host, suffix)) ? 3 : 2));
}
