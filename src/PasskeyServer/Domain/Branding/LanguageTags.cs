using System.Net.Http.Headers;

namespace PasskeyServer.Domain.Branding;

internal static class LanguageTags
{
    private const int MostTags = 32;
    private const int MostKept = 4;
    private const int LongestTag = 64;

    /// <summary>Reads <c>Accept-Language</c>, or tags with spaces between them. What is malformed is skipped.</summary>
    public static IEnumerable<string> InOrder(string? list) => (list ?? "")
        .Split(',', StringSplitOptions.TrimEntries)
        .SelectMany(item => item.Contains(';', StringComparison.Ordinal) ? [item] : item.Split(' '))
        .Take(MostTags)
        .Where(item => item.Length <= LongestTag)
        .Select(item => StringWithQualityHeaderValue.TryParse(item.Replace('_', '-'), out var tag) ? tag : null)
        .OfType<StringWithQualityHeaderValue>()
        .Where(tag => tag.Quality is not 0)
        .OrderByDescending(tag => tag.Quality ?? 1)
        .Select(tag => tag.Value);

    /// <summary>The first few wishes rather than the language that serves them now, since the operator may add a better one.</summary>
    public static string? ToKeep(string? list) =>
        string.Join(',', InOrder(list).Where(tag => char.IsAsciiLetter(tag[0])).Take(MostKept)) is { Length: > 0 } kept ? kept : null;

    /// <summary><c>zh-Hant-TW</c>, <c>zh-Hant</c>, <c>zh</c>.</summary>
    public static IEnumerable<string> EverShorter(string tag)
    {
        for (var end = tag.Length; end > 0; end = tag.LastIndexOf('-', end - 1))
        {
            yield return tag[..end];
        }
    }
}
