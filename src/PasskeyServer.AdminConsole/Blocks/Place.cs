namespace PasskeyServer.AdminConsole;

/// <summary>An address in the console, such as <c>/admin/users?state=invited</c>. Equal places are spelled alike.</summary>
public sealed record Place
{
    private const string Root = "/admin";
    private const string CursorName = "cursor";

    private readonly string _query;

    private Place(string path, IEnumerable<(string Name, string? Value)> query) =>
        (Path, _query) = (path, Urls.Query(query.DistinctBy(pair => pair.Name).OrderBy(pair => pair.Name, StringComparer.Ordinal)));

    public static Place Home { get; } = Of();

    public string Path { get; }

    public string Address => Path + _query;

    /// <summary>What comes after <c>/admin</c>.</summary>
    public string[] Segments => SegmentsOf(Path);

    /// <summary>Which page of the screen's list is shown.</summary>
    public string? Cursor => this[CursorName];

    public string? this[string name] => Pairs(_query).FirstOrDefault(pair => pair.Name == name).Value;

    public static Place Of(params string[] segments) => new(Root + Urls.Path(segments), []);

    public static Place Parse(string address)
    {
        var path = address.Split('?')[0];
        return new(Of(SegmentsOf(path)).Path, Pairs(address[path.Length..]));
    }

    /// <summary>Sets a filter, or with no value removes it. The list starts again at its first page.</summary>
    public Place With(string name, string? value) => new(Path, [(name, value), (CursorName, null), .. Pairs(_query)]);

    public Place AtPage(string? cursor) => With(CursorName, cursor);

    public override string ToString() => Address;

    private static string[] SegmentsOf(string path) =>
        [.. path.Split('/', StringSplitOptions.RemoveEmptyEntries).Skip(1).Select(Uri.UnescapeDataString)];

    private static IEnumerable<(string Name, string? Value)> Pairs(string query) =>
        from pair in query.TrimStart('?').Replace('+', ' ').Split('&')
        let parts = pair.Split('=', 2)
        where parts.Length == 2
        select (Uri.UnescapeDataString(parts[0]), (string?)Uri.UnescapeDataString(parts[1]));
}
