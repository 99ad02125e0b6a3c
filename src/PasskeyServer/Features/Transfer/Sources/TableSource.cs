using PasskeyServer.Features.Transfer.Reading;

namespace PasskeyServer.Features.Transfer.Sources;

/// <summary>A source whose rows come from a CSV file or from a query.</summary>
internal sealed class TableSource(IDisposable file, IEnumerable<SourceRow> rows, Func<double> progress, Func<IEnumerable<string>> notes)
    : ISource
{
    public TableSource(CsvTable table, IEnumerable<SourceRow> rows)
        : this(table, rows, () => table.Progress, () => table.Notes)
    {
    }

    public TableSource(SqliteFile database, IEnumerable<SourceRow> rows)
        : this(database, rows, () => database.Progress, () => [])
    {
    }

    public double Progress => progress();

    public IEnumerable<string> Notes => notes();

    public IReadOnlyList<AccessRow> Access { get; init; } = [];

    public IEnumerable<SourceRow> Rows() => rows;

    public void Dispose() => file.Dispose();
}
