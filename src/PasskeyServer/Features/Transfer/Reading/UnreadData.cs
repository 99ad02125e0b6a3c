using System.Collections.Concurrent;

namespace PasskeyServer.Features.Transfer.Reading;

/// <summary>Gathers what a file holds and the import does not read, whichever version of the other server wrote it.</summary>
internal sealed class UnreadData
{
    // Far more than any real source has.
    private const int MaxNames = 200;

    private readonly ConcurrentDictionary<string, bool> _tables = [];
    private readonly ConcurrentDictionary<string, bool> _fields = [];
    private int _count;

    /// <summary>In an archive, beside the one that is read.</summary>
    public int OtherFiles { get; set; }

    public IEnumerable<string> Notes => new[]
    {
        NoteOn("tables", _tables),
        NoteOn("fields", _fields),
        OtherFiles == 0 ? null : $"Other files in the archive, such as pictures, which stay behind: {OtherFiles}.",
    }.OfType<string>();

    /// <summary>For a table that has rows.</summary>
    public void AddTable(string name) => Add(_tables, name);

    /// <summary>For a row that has been read. Any thread may call it.</summary>
    /// <param name="keys">Those that only join it to other rows.</param>
    public void AddFields(string table, Fields row, params string[] keys)
    {
        foreach (var name in row.Unread.Where(name => !keys.Contains(name, StringComparer.OrdinalIgnoreCase)))
        {
            Add(_fields, $"{table}.{name}");
        }
    }

    private static string? NoteOn(string what, ConcurrentDictionary<string, bool> names) => names.IsEmpty
        ? null
        : $"These {what} hold data that is not imported: "
            + $"{string.Join(", ", names.Keys.Order(StringComparer.Ordinal).Select(RowException.Quote))}.";

    private void Add(ConcurrentDictionary<string, bool> names, string name)
    {
        if (_count < MaxNames && names.TryAdd(name, true))
        {
            Interlocked.Increment(ref _count);
        }
    }
}
