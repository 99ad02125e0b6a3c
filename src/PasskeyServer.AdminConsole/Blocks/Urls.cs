namespace PasskeyServer.AdminConsole;

/// <summary>Puts text into an address so that it stays text.</summary>
public static class Urls
{
    public static string Path(params string[] segments) => string.Concat(segments.Select(segment => $"/{Uri.EscapeDataString(segment)}"));

    /// <summary>With its question mark. Pairs that have no value are left out.</summary>
    public static string Query(params IEnumerable<(string Name, string? Value)> pairs) => string.Concat(pairs
        .Where(pair => !string.IsNullOrEmpty(pair.Value))
        .Select((pair, index) => $"{(index == 0 ? '?' : '&')}{Uri.EscapeDataString(pair.Name)}={Uri.EscapeDataString(pair.Value!)}"));
}
