using PasskeyServer.Storage;

namespace PasskeyServer.Domain.Sessions;

/// <summary>
/// Tells a proxy who is signed in. Each header is sent even when empty: a proxy that only copies the headers it finds would let a
/// client's own one through.
/// </summary>
internal static class RemoteHeaders
{
    public static void Name(UserRow user, IHeaderDictionary headers)
    {
        headers["Remote-User"] = user.Id.ToString();
        headers["Remote-Name"] = ToHeader(user.DisplayName);
        headers["Remote-Email"] = ToHeader(user.Email ?? "");
    }

    public static void NameWithGroups(UserRow user, IHeaderDictionary headers)
    {
        Name(user, headers);
        headers["Remote-Username"] = ToHeader(user.Username);
        headers["Remote-Groups"] = string.Join(',', user.Groups);
    }

    // A header holds only printable ASCII. The rest is percent-encoded, and so is the percent sign, to keep decoding exact.
    private static string ToHeader(string text) => text.AsSpan().ContainsAnyExceptInRange(' ', '~') || text.Contains('%')
        ? string.Concat(text.EnumerateRunes().Select(rune =>
            rune.Value is >= ' ' and <= '~' and not '%' ? rune.ToString() : Uri.EscapeDataString(rune.ToString())))
        : text;
}
