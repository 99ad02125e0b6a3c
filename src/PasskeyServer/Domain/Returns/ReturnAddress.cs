using PasskeyServer.Platform.Settings;

namespace PasskeyServer.Domain.Returns;

/// <summary>Where a person may be sent once they are signed in. Nothing else decides that: not the page, and not the gate.</summary>
internal sealed record ReturnAddress
{
    // With room for an app's whole authorization request, and no more than Kestrel takes in a request line.
    private const int MaxLength = 8_000;

    private ReturnAddress(string origin, string rest) => (Origin, Url) = (origin, origin + rest);

    public string Origin { get; }

    /// <summary>Printable ASCII, so that it can stand in a header.</summary>
    public string Url { get; }

    /// <summary>The sign-in page, with this as its way back.</summary>
    /// <param name="prompt">One of <see cref="Prompts"/>.</param>
    public string SignInUrl(ServerSettings settings, string? prompt = null) =>
        $"{settings.WebAuthn.PublicUrl}/?return_to={Uri.EscapeDataString(Url)}{(prompt is null ? "" : $"&prompt={prompt}")}";

    /// <param name="text">An absolute address, or a path on <c>public_url</c>.</param>
    /// <returns>None unless it is on <c>public_url</c>, one of <c>origins</c>, or a host under <c>cookie_domain</c>.</returns>
    public static ReturnAddress? Accept(string? text, ServerSettings settings)
    {
        if (text is not { Length: > 0 and <= MaxLength } || text.Any(char.IsControl))
        {
            return null;
        }

        // Parsers disagree on odd addresses. So the origin is spelled anew, and what follows it always starts with a slash.
        var (origin, rest) = text[0] == '/' ? (settings.WebAuthn.PublicUrl, text) : Split(text);
        return origin is null || text is ['/', '/' or '\\', ..] || !IsTrusted(origin, settings)
            ? null
            : new ReturnAddress(origin, Escape(rest.StartsWith('/') ? rest : $"/{rest}"));
    }

    private static (string? Origin, string Path) Split(string text)
    {
        if (text.Split("://", 2) is not [var scheme, var address] || scheme.ToLowerInvariant() is not ("http" or "https"))
        {
            return (null, "");
        }

        var end = address.IndexOfAny(['/', '?', '#']) is >= 0 and var found ? found : address.Length;
        var authority = address[..end];

        // This leaves out user names, backslashes and escapes. A final dot makes another site, which would not get the cookie.
        if (!authority.All(c => char.IsLetterOrDigit(c) || c is '.' or '-' or '_' or ':') || authority.Split(':')[0].EndsWith('.'))
        {
            return (null, "");
        }

        try
        {
            return (WebNames.Origin($"{scheme}://{authority}"), address[end..]);
        }
        catch (FormatException)
        {
            return (null, "");
        }
    }

    private static bool IsTrusted(string origin, ServerSettings settings) => settings.WebAuthn.Origins.Contains(origin)
        || (settings.Sessions.CookieDomain is { } domain
            && Uri.TryCreate(origin, UriKind.Absolute, out var url) && WebNames.IsWithin(url.Host, domain));

    // The rest stays as it was written: an app may have signed its query.
    private static string Escape(string rest) => string.Concat(rest.EnumerateRunes().Select(rune =>
        rune.Value is > ' ' and <= '~' ? rune.ToString() : Uri.EscapeDataString(rune.ToString())));
}
