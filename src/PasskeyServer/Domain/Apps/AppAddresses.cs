using System.Net;
using System.Text.RegularExpressions;
using PasskeyServer.Domain.Deliveries;
using PasskeyServer.Platform.Settings;

namespace PasskeyServer.Domain.Apps;

/// <summary>Which addresses an app may register, and which of them a request has named.</summary>
internal static partial class AppAddresses
{
    private const int MaxLength = 2000;

    // A browser runs or shows these by itself, in place of handing them to an app.
    private static readonly string[] s_notForApps = ["about", "blob", "data", "file", "ftp", "javascript", "vbscript", "ws", "wss"];

    // RFC 1918, carrier-grade NAT as mesh VPNs use it (RFC 6598), and IPv6's unique local addresses (RFC 4193).
    private static readonly IPNetwork[] s_privateNetworks =
        Array.ConvertAll(["10.0.0.0/8", "172.16.0.0/12", "192.168.0.0/16", "100.64.0.0/10", "fc00::/7"], (string n) => IPNetwork.Parse(n));

    private static readonly string[] s_privateDomains = [".home.arpa", ".internal", ".local", ".lan"];

    /// <summary>Text against text, with no parsing that a browser might do otherwise (RFC 9700 2.1).</summary>
    public static bool Includes(IEnumerable<string> registered, string given) =>
        Parse(given) is not null && registered.Select(WithoutLoopbackPort).Contains(WithoutLoopbackPort(given));

    /// <summary>Any program on the person's device can listen on loopback or claim a custom scheme (RFC 8252 8.6).</summary>
    public static bool IsOnDevice(string address) => Parse(address) is not { Scheme: "https" or "http" } url || IsLocal(url);

    /// <summary>What is wrong with an address that people are sent back to, as the end of a sentence. None if nothing is.</summary>
    /// <param name="hasSecret">A code that is overheard on a private network is then of no use by itself.</param>
    public static string? RedirectFault(string address, bool hasSecret) => Parse(address) switch
    {
        _ when address.Contains('*') => "has a wildcard. List each address in full",
        null => NotAnAddress,
        _ when address.Contains('#') => "has a fragment. Leave out the # and what follows it",
        { UserInfo: not "" } => "has a user name before its host. Leave that out",
        { Scheme: "http" } url when !IsLocal(url) && !(hasSecret && IsPrivate(url, address)) =>
            "is plain HTTP, which is allowed only on localhost, or for an app with a secret on a private IP address or under "
            + $"{string.Join(", ", s_privateDomains)}. Use https",
        var url when s_notForApps.Contains(url.Scheme) => $"has the scheme {url.Scheme}, which leads to no app",
        _ => null,
    };

    public static string? WebFault(string address) =>
        Parse(address) is { Scheme: "https" or "http" } ? null : "is not a web address. Write it as https://app.example.org/";

    /// <summary>For an address that the server itself posts to.</summary>
    public static string? ReceiverFault(string address, OutboundPolicy policy) => WebFault(address) ?? new Uri(address) switch
    {
        { UserInfo: not "" } => "has a user name before its host. Leave that out, and have the receiver check the signature",
        var url => policy.FaultOf(url),
    };

    public static string? ResourceFault(string address) =>
        Parse(address) is null ? NotAnAddress : address.Contains('#') ? "has a fragment, which a resource may not have" : null;

    /// <summary>A comma may be part of one address, so this looks for what follows it: the end, or the start of another.</summary>
    public static bool LooksLikeSeveral(string address) => JoinedAddresses().IsMatch(address);

    private static string NotAnAddress => $"is not a whole address of at most {MaxLength} ASCII characters, with a scheme and no spaces";

    // .NET also takes a bare path for an absolute address, trims spaces, and turns backslashes around.
    private static Uri? Parse(string address) =>
        address.Length <= MaxLength
        && address.All(c => c is > ' ' and <= '~' and not '\\')
        && Uri.TryCreate(address, UriKind.Absolute, out var url)
        && address.StartsWith($"{url.Scheme}:", StringComparison.OrdinalIgnoreCase)
            ? url
            : null;

    private static bool IsLocal(Uri url) => url.IsLoopback || WebNames.IsLocalhost(url.Host);

    // Only in its usual spelling: parsers disagree on an IPv4 address with octal, hexadecimal or missing parts.
    private static bool IsPrivate(Uri url, string address) => IPAddress.TryParse(url.Host, out var ip)
        ? address.StartsWith($"http://{url.Host}", StringComparison.OrdinalIgnoreCase) && s_privateNetworks.Any(n => n.Contains(ip))
        : s_privateDomains.Any(domain => url.Host.EndsWith(domain, StringComparison.Ordinal));

    // A native app listens on whichever port is free (RFC 8252 7.3).
    private static string WithoutLoopbackPort(string address) => LoopbackPort().Replace(address, "$1");

    [GeneratedRegex(@"\A(https?://(?:127\.0\.0\.1|\[::1\]|localhost)):[0-9]{1,5}(?=[/?]|\z)")]
    private static partial Regex LoopbackPort();

    // A query may well hold a list such as read,user:email, so there a scheme counts only with its slash.
    [GeneratedRegex(@"[,;|](\z|[a-z][a-z0-9+.-]*:/)|\A[^?]*[,;|](/|[a-z][a-z0-9+.-]*:)", RegexOptions.IgnoreCase)]
    private static partial Regex JoinedAddresses();
}
