namespace PasskeyServer.Variables;

internal static class Spelling
{
    /// <summary>The candidate that <paramref name="word"/> is most likely a slip for, if any is close.</summary>
    public static string? Nearest(string word, IEnumerable<string> candidates, int? mostEdits = null) => candidates
        .Select(candidate => (Candidate: candidate, Distance: Distance(word, candidate)))
        .Where(match => match.Distance <= (mostEdits ?? Math.Max(2, word.Length / 3)))
        .OrderBy(match => match.Distance)
        .Select(match => match.Candidate)
        .FirstOrDefault();

    /// <summary>A sentence with a space before it, or nothing where no candidate is close.</summary>
    public static string DidYouMean(string word, IEnumerable<string> candidates) =>
        Nearest(word, candidates) is { } nearest ? $" Did you mean {nearest}?" : "";

    // Levenshtein's distance, one row at a time.
    private static int Distance(string from, string to)
    {
        var row = Enumerable.Range(0, to.Length + 1).ToArray();
        foreach (var letter in from)
        {
            var diagonal = row[0]++;
            for (var i = 1; i <= to.Length; i++)
            {
                var replaced = diagonal + (letter == to[i - 1] ? 0 : 1);
                diagonal = row[i];
                row[i] = Math.Min(replaced, Math.Min(row[i], row[i - 1]) + 1);
            }
        }

        return row[^1];
    }
}
