using System.Globalization;
using System.Text;

namespace PasskeyServer.Storage;

/// <summary>A domain can be spelled in Unicode or in its ASCII form (xn--). Keys are stored as typed, and name one mailbox.</summary>
internal static class Mailboxes
{
    // Each such label doubles the spellings.
    private const int MaxMixedLabels = 4;

    private const string IsAddressFree = "SELECT 1 WHERE NOT EXISTS (SELECT 1 FROM users WHERE email_key = $2 AND id <> $1)";
    private const string IsNameFree = "SELECT 1 WHERE NOT EXISTS (SELECT 1 FROM users WHERE username_key = $2 AND id <> $1)";

    /// <summary>The same for every spelling.</summary>
    public static string AsciiSpelling(string emailKey) => Respelled(emailKey, new IdnMapping().GetAscii);

    /// <summary>The key as given comes first. Text that is no address has no other spelling.</summary>
    public static List<string> Spellings(string emailKey)
    {
        var ascii = AsciiSpelling(emailKey);
        var unicode = Respelled(ascii, new IdnMapping().GetUnicode);
        if (ascii == unicode && ascii == emailKey)
        {
            return [emailKey];
        }

        var at = ascii.LastIndexOf('@') + 1;
        List<string> mixed = [""];
        foreach (var (asciiLabel, unicodeLabel) in ascii[at..].Split('.').Zip(unicode[at..].Split('.')))
        {
            mixed = [.. mixed.SelectMany(start => (string[])[$"{start}.{asciiLabel}", $"{start}.{unicodeLabel}"]).Distinct()
                .Take(1 << MaxMixedLabels)];
        }

        return [.. new[] { emailKey, ascii, unicode }.Union(mixed.Select(domain => ascii[..at] + domain[1..]))];
    }

    /// <summary>Makes sure that no other account has a new address or name, in any spelling, until the transaction ends.</summary>
    /// <param name="choseName">Whether the user picked the name, which then must not be another account's address either.</param>
    public static Sql[] Claim(
        Guid userId, string? emailKey, string? usernameKey, WriteResult ifAddressTaken = WriteResult.EmailTaken, bool choseName = false)
    {
        // The unique index is enough for a name that has one spelling.
        var names = usernameKey is not null && Spellings(usernameKey) is [_, _, ..] several ? several : [];
        var addresses = emailKey is null ? [] : Spellings(emailKey);
        var chosen = choseName && usernameKey?.Contains('@') == true ? Spellings(usernameKey) : [];
        return
        [
            .. names.Concat(addresses).Concat(chosen).Select(AsciiSpelling).Distinct().Order(StringComparer.Ordinal).Select(Locks.Mailbox),
            .. addresses.Select(key => new Sql(IsAddressFree, userId, key).OrElse(ifAddressTaken)),
            .. names.Select(key => new Sql(IsNameFree, userId, key).OrElse(WriteResult.UsernameTaken)),
            .. chosen.Select(key => new Sql(IsAddressFree, userId, key).OrElse(WriteResult.UsernameTaken)),
        ];
    }

    /// <summary>For a new account, a taken address is a taken name too.</summary>
    public static Sql[] ClaimFor(UserRow newUser) =>
        Claim(newUser.Id, newUser.EmailKey, newUser.UsernameKey, WriteResult.UsernameTaken, newUser.ChoseName);

    private static string Respelled(string emailKey, Func<string, string> respell)
    {
        var at = emailKey.LastIndexOf('@') + 1;
        var domain = emailKey[at..];
        try
        {
            var hasOneSpelling = at == 0 || (Ascii.IsValid(domain) && !domain.Contains("xn--", StringComparison.Ordinal));
            return hasOneSpelling ? emailKey : emailKey[..at] + respell(domain);
        }
        catch (ArgumentException)
        {
            return emailKey;
        }
    }
}
