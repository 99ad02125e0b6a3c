using SQLitePCL;

namespace PasskeyServer.Storage.Sqlite;

/// <summary>Asks SQLite itself. A data reader's getters call it several times for each column, which a forward-auth check feels.</summary>
internal sealed class SqliteRow(sqlite3_stmt statement) : Row
{
    private readonly int _columns = raw.sqlite3_column_count(statement);

    public override string Text() => raw.sqlite3_column_text(statement, Column++).utf8_to_string() ?? throw UnexpectedNull();

    public override byte[] Bytes() => Blob().ToArray();

    public override bool Flag() => Number() != 0;

    // SQLite gives 0 for a null, and for a column that is not there.
    public override long Number() =>
        raw.sqlite3_column_int64(statement, Column++) is var number && (number != 0 || !IsNullAt(Column - 1))
            ? number
            : throw UnexpectedNull();

    public override Guid Id() => SqliteValues.ToId(Blob());

    public override DateTime Time() => SqliteValues.ToTime(Number());

    public override string[] List() => SqliteValues.ToList(Text());

    protected override bool IsNullAt(int column) => column < _columns
        ? raw.sqlite3_column_type(statement, column) == raw.SQLITE_NULL
        : throw new InvalidOperationException($"The query has no column {column}.");

    private ReadOnlySpan<byte> Blob() =>
        raw.sqlite3_column_blob(statement, Column++) is var blob && (!blob.IsEmpty || !IsNullAt(Column - 1))
            ? blob
            : throw UnexpectedNull();

    private InvalidOperationException UnexpectedNull() => new($"Column {Column - 1} is null.");
}
