using PasskeyServer.Features.Transfer.Reading;

namespace PasskeyServer.Features.Transfer.Sources;

/// <summary>A source whose rows come from a CSV file or from a query.</summary>
internal sealed class TableSource(IDisposable file, IEnumerable<SourceRow> rows, Func<double> progress, Func<IEnumerable<string>> notes)
    : ISource
{
    public const string UsersWithNoPasskey = "Users with no passkey, who stay behind";

    public TableSource(CsvTable table, IEnumerable<SourceRow> rows, UnreadData? unread = null)
        : this(table, rows, () => table.Progress, () => table.Notes.Concat(unread?.Notes ?? []))
    {
    }

    /// <param name="tables">Those that the rows come from.</param>
    /// <param name="count">A note on the rows of those tables that belong to no passkey, and the query that counts them.</param>
    public TableSource(
        SqliteFile database, string[] tables, IEnumerable<SourceRow> rows, UnreadData unread, (string What, string Sql) count)
        : this(database, rows, () => database.Progress, () => database.NoteOnCount(count.What, count.Sql).Concat(unread.Notes)) =>
        database.FilledTablesBut(tables).ForEach(unread.AddTable);

    public double Progress => progress();

    public IEnumerable<string> Notes => notes();

    public IReadOnlyList<AccessRow> Access { get; init; } = [];

    public IEnumerable<SourceRow> Rows() => rows;

    public void Dispose() => file.Dispose();
}
