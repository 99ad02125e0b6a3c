using PasskeyServer.Platform.Settings;

namespace PasskeyServer.Features.Checkup;

/// <summary>Whether the domain, the origins and the way to the server fit together.</summary>
internal static class SiteChecks
{
    // WebAuthn asks browsers to honour this many registrable labels among related origins, and Chrome honours no more.
    private const int RelatedSiteLimit = 5;

    public static IEnumerable<Finding> Domain(WebAuthnSettings site)
    {
        yield return Finding.Ok($"Passkeys belong to {site.RpId}, and people open {site.PublicUrl}.");

        var outside = site.Origins.Where(origin => !WebNames.IsWithin(WebNames.HostOf(origin), site.RpId)).Order().ToList();
        foreach (var origin in outside)
        {
            yield return RelatedOrigin(origin, site);
        }

        // Without the public suffix list, the label before the last stands in for the registrable one.
        if (outside.Select(origin => WebNames.HostOf(origin).Split('.').SkipLast(1).LastOrDefault()).Distinct().Count() > RelatedSiteLimit)
        {
            yield return Finding.Warn(
                $"origins seems to name more than {RelatedSiteLimit} other sites, and browsers may ignore the rest.",
                "List fewer in origins.");
        }
    }

    public static IEnumerable<Finding> Network(ServerSettings settings)
    {
        var (hosting, publicUrl) = (settings.Hosting, new Uri(settings.WebAuthn.PublicUrl));
        if (hosting.TrustedProxies.Any(network => network.PrefixLength == 0))
        {
            yield return Finding.Fail(
                "trusted_proxies holds every address, so any client can choose the address that is rate-limited and audited.",
                "List only your proxy's addresses.");
        }
        else if (hosting.TrustedProxies.Count > 0)
        {
            yield return Finding.Ok($"Forwarded headers count from {string.Join(", ", hosting.TrustedProxies)}.");
        }
        else if (hosting.Listen.Any(address => address.Scheme == publicUrl.Scheme && address.Port == publicUrl.Port))
        {
            yield return Finding.Ok($"The server listens on {string.Join(", ", hosting.Listen)}.");
        }
        else
        {
            yield return Finding.Warn(
                $"People open {settings.WebAuthn.PublicUrl}, but the server listens on {string.Join(", ", hosting.Listen)}.",
                "Behind a proxy, set trusted_proxies, or all clients share one rate limit. With none, make listen and public_url agree.");
        }

        if (hosting.MetricsListen is { IsLoopback: false } metrics)
        {
            yield return Finding.Warn($"Metrics on {metrics} need no sign-in.", "Let only your monitoring reach that port.");
        }
    }

    private static Finding RelatedOrigin(string origin, WebAuthnSettings site)
    {
        var list = $"https://{site.RpId}/.well-known/webauthn";
        if (WebNames.IsLocalhost(site.RpId))
        {
            return Finding.Fail($"{origin} cannot use passkeys that belong to {site.RpId}.", "Set rp_id to your real domain.");
        }

        if (WebNames.IsLocalhost(WebNames.HostOf(origin)))
        {
            return Finding.Warn(
                $"{origin} lets any page on a user's own machine call the API with their session.",
                "Keep it out of origins in production.");
        }

        return site.PublicUrl == $"https://{site.RpId}"
            ? Finding.Ok($"{origin} is outside {site.RpId}, and works in browsers that read {list}.")
            : Finding.Warn($"{origin} is outside {site.RpId}, so browsers look for it in {list}.", "Forward that path to this server.");
    }
}
