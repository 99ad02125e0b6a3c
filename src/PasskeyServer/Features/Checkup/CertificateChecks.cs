using System.Security.Cryptography.X509Certificates;
using PasskeyServer.Platform.Settings;

namespace PasskeyServer.Features.Checkup;

internal static class CertificateChecks
{
    private const string Replace = "Replace tls_cert and tls_key; that needs no restart. For a local one, run: passkey-server cert --force";

    public static IEnumerable<Finding> Run(ServerSettings settings, DateTimeOffset now)
    {
        var host = WebNames.HostOf(settings.WebAuthn.PublicUrl);
        if (settings.Hosting.Certificate is not { } certificate)
        {
            return [Finding.Ok(WebNames.IsLocalhost(host) ? "None is needed on localhost." : "None here: a proxy must provide HTTPS.")];
        }

        var name = certificate.Leaf.MatchesHostname(host, allowWildcards: true, allowCommonName: false)
            ? Finding.Ok($"It is for {host}.")
            : Finding.Fail($"It is not for {host}.", Replace);
        return [name, Dates(certificate.Leaf, now), Trust(certificate)];
    }

    private static Finding Dates(X509Certificate2 leaf, DateTimeOffset now)
    {
        var (from, until) = (leaf.NotBefore.ToUniversalTime(), leaf.NotAfter.ToUniversalTime());
        // Certificates that last only days are renewed with a third of their life left.
        var notice = TimeSpan.FromTicks(Math.Min(TimeSpan.FromDays(14).Ticks, (until - from).Ticks / 4));
        return now switch
        {
            _ when now < from => Finding.Fail($"It is not valid before {from:u}.", "Check this machine's clock."),
            _ when now > until => Finding.Fail($"It expired at {until:u}.", Replace),
            _ when now > until - notice => Finding.Warn($"It expires at {until:u}.", Replace),
            _ => Finding.Ok($"It is valid until {until:u}."),
        };
    }

    private static Finding Trust(TlsCertificate certificate)
    {
        using var chain = new X509Chain();
        chain.ChainPolicy.ExtraStore.AddRange(certificate.Chain);
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.DisableCertificateDownloads = true;
        chain.ChainPolicy.VerificationFlags = X509VerificationFlags.IgnoreNotTimeValid;
        return chain.Build(certificate.Leaf)
            ? Finding.Ok("It chains to a root that this machine trusts.")
            : Finding.Warn(
                $"This machine does not trust its issuer, {certificate.Leaf.Issuer}.",
                "Put the issuer's chain after it in tls_cert (fullchain.pem). For a local one, trust ca.pem wherever a browser runs.");
    }
}
