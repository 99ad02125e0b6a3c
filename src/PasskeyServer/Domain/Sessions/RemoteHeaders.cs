using PasskeyServer.Storage;

namespace PasskeyServer.Domain.Sessions;

/// <summary>
/// Tells a proxy who is signed in. Each header is sent even when empty: a proxy that only copies the headers it finds would let a
/// client's own one through.
/// </summary>
internal static class RemoteHeaders
{
    private const string Prefix = "Remote";
    private const string User = $"{Prefix}-User";
    private const string Username = $"{Prefix}-Username";
    private const string DisplayName = $"{Prefix}-Name";
    private const string Email = $"{Prefix}-Email";
    private const string Groups = $"{Prefix}-Groups";

    private static readonly string[] s_replaced = [User, Username, DisplayName, Email, Groups];

    public static void Name(UserRow user, IHeaderDictionary headers)
    {
        headers[User] = user.Id.ToString();
        headers[DisplayName] = ToHeader(user.DisplayName);
        headers[Email] = ToHeader(user.Email ?? "");
    }

    public static void NameWithGroups(UserRow user, IHeaderDictionary headers)
    {
        Name(user, headers);
        headers[Username] = ToHeader(user.Username);
        headers[Groups] = string.Join(',', user.Groups);
    }

    /// <summary>
    /// A visitor's header that looks like one of ours and that none of ours replaces, such as <c>Remote-Role</c> or
    /// <c>Remote.Groups</c>, which PHP reads as <c>Remote-Groups</c>. nginx cannot remove headers by a pattern.
    /// </summary>
    public static string? FindForged(IHeaderDictionary request) => request.Keys.FirstOrDefault(name =>
        name.Length > Prefix.Length
        && name.StartsWith(Prefix, StringComparison.OrdinalIgnoreCase)
        && !char.IsAsciiLetterOrDigit(name[Prefix.Length])
        && !s_replaced.Contains(name, StringComparer.OrdinalIgnoreCase));

    // A header holds only printable ASCII. The rest is percent-encoded, and so is the percent sign, to keep decoding exact.
    private static string ToHeader(string text) => text.AsSpan().ContainsAnyExceptInRange(' ', '~') || text.Contains('%')
        ? string.Concat(text.EnumerateRunes().Select(rune =>
            rune.Value is >= ' ' and <= '~' and not '%' ? rune.ToString() : Uri.EscapeDataString(rune.ToString())))
        : text;
}
