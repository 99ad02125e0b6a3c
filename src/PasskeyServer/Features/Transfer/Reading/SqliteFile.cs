using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace PasskeyServer.Features.Transfer.Reading;

/// <summary>Another program's SQLite database, opened read-only, as a source of rows.</summary>
internal sealed class SqliteFile : IDisposable
{
    private const int WalVersionOffset = 18;

    private readonly SqliteConnection _connection;
    private long _read, _total;

    public SqliteFile(string path)
    {
        // Even a reader makes -wal and -shm files beside a database in WAL mode, or fails where it may not.
        // With no log there, nothing has the database open and all of it is in the one file, which is then read as it lies.
        var real = File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName ?? path;
        var atRest = IsInWalMode(real) && !File.Exists(real + "-wal");
        var uri = $"file:{Uri.EscapeDataString(real)}{(atRest ? "?immutable=1" : "")}";
        _connection = new SqliteConnection(
            new SqliteConnectionStringBuilder { DataSource = uri, Mode = SqliteOpenMode.ReadOnly, Pooling = false }.ConnectionString);
        Guarded(() =>
        {
            _connection.Open();
            return raw.sqlite3_limit(_connection.Handle, raw.SQLITE_LIMIT_LENGTH, TextFile.MaxLineBytes);
        });
    }

    /// <summary>Takes over a database that is open already.</summary>
    public SqliteFile(SqliteConnection connection) => _connection = connection;

    public static ReadOnlySpan<byte> Signature => "SQLite format 3\0"u8;

    public double Progress => (double)_read / Math.Max(1, _total);

    /// <summary>Views do not count: one could be a query that never ends.</summary>
    public bool HasTables(params string[] names) =>
        !names.Except(Texts("SELECT name FROM sqlite_master WHERE type = 'table'"), StringComparer.OrdinalIgnoreCase).Any();

    /// <exception cref="SourceException">One of them is missing.</exception>
    public void RequireTables(params string[] names)
    {
        if (!HasTables(names))
        {
            throw new SourceException($"It lacks one of the tables {string.Join(", ", names)}.");
        }
    }

    /// <summary>The tables that have rows, apart from these and SQLite's own.</summary>
    public List<string> FilledTablesBut(string[] names) =>
    [
        .. TextsUnlessDamaged("SELECT name FROM sqlite_master WHERE type = 'table' AND rootpage > 0 AND name NOT GLOB 'sqlite_*'")
            .Except(names, StringComparer.OrdinalIgnoreCase)
            .Where(name => TextsUnlessDamaged($"SELECT 1 FROM {Quoted(name)} LIMIT 1") is not []),
    ];

    /// <summary>A note that ends in the query's count, unless that is zero.</summary>
    public IEnumerable<string> NoteOnCount(string what, string sql) =>
        TextsUnlessDamaged(sql).Where(count => count != "0").Select(count => $"{what}: {count}.");

    /// <param name="value">For <c>@value</c>, where the query has that.</param>
    public List<string> Texts(string sql, string? value = null) => [.. Query(sql, value).Select(row => $"{row.Values[0]}")];

    /// <param name="table">The table that has one row for each of the query's.</param>
    /// <param name="sql">Its first column is the rowid in <paramref name="table"/>. Of two columns with one name, the first counts.</param>
    public IEnumerable<SourceRow> Rows(string table, string sql, Func<Fields, SourceUser> read, string? value = null)
    {
        _total = (long)Query($"SELECT count(*) FROM {table}", null).Single().Values[0];
        foreach (var (columns, values) in Query(sql, value))
        {
            _read++;
            yield return new SourceRow(
                $"{table} row {values[0]}",
                values.Sum(cell => cell switch { string text => text.Length, byte[] bytes => bytes.Length, _ => 8L }),
                () => read(FieldsOf(columns, values)));
        }
    }

    /// <summary>As <see cref="Rows"/>, for rows that are no users.</summary>
    public IEnumerable<(string Place, Fields Row)> Fields(string table, string sql) =>
        Query(sql, null).Select(row => ($"{table} row {row.Values[0]}", FieldsOf(row.Columns, row.Values)));

    public void Dispose() => _connection.Dispose();

    private static Fields FieldsOf(Dictionary<string, int> columns, object[] values) =>
        new(name => columns.TryGetValue(name, out var at) && values[at] is not DBNull ? values[at] : null)
        {
            // The first column is the rowid.
            Filled = columns.Where(column => column.Value > 0 && values[column.Value] is not (DBNull or "" or 0L))
                .Select(column => column.Key),
        };

    private static string Quoted(string table) => $"\"{table.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";

    private static bool IsInWalMode(string path)
    {
        using var file = new MeteredFile(path) { Position = WalVersionOffset };
        return file.ReadByte() == 2;
    }

    // The command line would take a database error for one of our own database.
    private static T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (SqliteException fault)
        {
            throw new SourceException(fault.Message);
        }
    }

    // For notes, which are also written after the import has stopped at the damage.
    private List<string> TextsUnlessDamaged(string sql)
    {
        try
        {
            return Texts(sql);
        }
        catch (SourceException)
        {
            return [];
        }
    }

    private IEnumerable<(Dictionary<string, int> Columns, object[] Values)> Query(string sql, string? value)
    {
        using var command = _connection.CreateCommand();
        command.CommandText = sql;
        command.Parameters.AddWithValue("@value", (object?)value ?? DBNull.Value);
        using var reader = Guarded(command.ExecuteReader);
        Dictionary<string, int> columns = new(StringComparer.OrdinalIgnoreCase);
        for (var index = 0; index < reader.FieldCount; index++)
        {
            columns.TryAdd(reader.GetName(index), index);
        }

        while (Guarded(reader.Read))
        {
            var values = new object[reader.FieldCount];
            reader.GetValues(values);
            yield return (columns, values);
        }
    }
}
