using System.Globalization;
using System.Text;
using Microsoft.EntityFrameworkCore;

namespace PasskeyServer.Storage;

/// <summary>A domain can be spelled in Unicode or in its ASCII form (xn--). Keys are stored as typed, and name one mailbox.</summary>
internal static class Mailboxes
{
    // Each such label doubles the spellings.
    private const int MaxMixedLabels = 4;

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

    /// <summary>False if another account has this user's address. Otherwise none can take it until the transaction ends.</summary>
    public static async Task<bool> ClaimAddressAsync(this PasskeyDb db, UserRow user)
    {
        if (user.EmailKey is null)
        {
            return true;
        }

        await db.LockMailboxAsync(user.EmailKey);
        var spellings = Spellings(user.EmailKey);
        return !await db.Users.AnyAsync(u => spellings.Contains(u.EmailKey!) && u.Id != user.Id);
    }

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
