namespace PasskeyServer.Contracts;

/// <summary>
/// A link that the server made, read as it arrives. Mail filters and chat apps escape it, add their tracking to either side of
/// the token, and take the sentence's full stop for a part of it.
/// </summary>
/// <param name="Kind"><see cref="Enroll"/> or <see cref="VerifyEmail"/>.</param>
/// <param name="Token">Only ASCII letters, digits and dashes.</param>
internal sealed record AccountLink(string Kind, string Token, bool Conditional = false)
{
    public const string Enroll = "enroll";
    public const string VerifyEmail = "verify-email";
    public const int TokenLength = 32;

    private const int MostEscapings = 4;

    /// <summary>Browsers send it to no server, and put it in no Referer.</summary>
    public string Fragment => $"#{Kind}={Token}{(Conditional ? "&mediation=conditional" : "")}";

    // An escaped # may belong to some other address in the query, so there it takes a whole token to make a link.
    public static AccountLink? Read(string url) =>
        ReadFragment(url) ?? (ReadFragment(Unescape(url)) is { Token.Length: TokenLength } escaped ? escaped : null);

    private static AccountLink? ReadFragment(string url)
    {
        var fields = url.Split('#', 2) is [_, var fragment] ? Unescape(fragment).Split(['#', '&', '?', ';', '/']) : [];
        return (Field(Enroll), Field(VerifyEmail)) switch
        {
            ({ } token, _) => new AccountLink(Enroll, token, Conditional: Field("mediation") == "conditional"),
            (_, { } token) => new AccountLink(VerifyEmail, token),
            _ => null,
        };

        string? Field(string name) =>
            Array.Find(fields, field => field.StartsWith($"{name}=", StringComparison.OrdinalIgnoreCase)) is { } found
                ? ValueAtStartOf(found[(name.Length + 1)..])
                : null;
    }

    // White space is where a long line was wrapped.
    private static string ValueAtStartOf(string text)
    {
        var value = string.Concat(text.Where(c => !char.IsWhiteSpace(c)).TakeWhile(c => char.IsAsciiLetterOrDigit(c) || c == '-'));
        return value.Length > TokenLength && !value.AsSpan(0, TokenLength).Contains('-') ? value[..TokenLength] : value;
    }

    private static string Unescape(string text) =>
        Enumerable.Range(0, MostEscapings).Aggregate(text, (escaped, _) => Uri.UnescapeDataString(escaped));
}
