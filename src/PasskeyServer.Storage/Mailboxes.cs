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

    /// <summary>Makes sure that no other account has a new address or name, in any spelling, until the transaction ends.</summary>
    public static async Task<WriteResult> ClaimAsync(this PasskeyDb db, Guid userId, string? emailKey, string? usernameKey)
    {
        // The unique index is enough for a name that has one spelling.
        var names = usernameKey is not null && Spellings(usernameKey) is [_, _, ..] several ? several : [];
        var addresses = emailKey is null ? [] : Spellings(emailKey);
        foreach (var mailbox in names.Concat(addresses).Select(AsciiSpelling).Distinct().Order(StringComparer.Ordinal))
        {
            await db.LockMailboxAsync(mailbox);
        }

        var others = db.Users.Where(u => u.Id != userId);
        return addresses is not [] && await others.AnyAsync(u => addresses.Contains(u.EmailKey!)) ? WriteResult.EmailTaken
            : names is not [] && await others.AnyAsync(u => names.Contains(u.UsernameKey)) ? WriteResult.UsernameTaken
            : WriteResult.Done;
    }

    public static async Task<bool> TryClaimAsync(this PasskeyDb db, UserRow newUser) =>
        await db.ClaimAsync(newUser.Id, newUser.EmailKey, newUser.UsernameKey) == WriteResult.Done;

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
