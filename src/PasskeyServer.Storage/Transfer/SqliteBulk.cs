using System.Data.Common;
using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;
using PasskeyServer.Storage.Sqlite;
using SQLitePCL;

namespace PasskeyServer.Storage.Transfer;

internal sealed class SqliteBulk : BulkConnection
{
    private readonly SqliteConnection _connection;
    private readonly SqliteDatabase? _database;

    /// <param name="database">None for a scratch file, which nothing else uses.</param>
    public SqliteBulk(SqliteConnection connection, SqliteDatabase? database)
        : base(connection)
    {
        (_connection, _database) = (connection, database);

        // 32 MB holds all the pages that one batch changes, so that none is written twice.
        Execute("PRAGMA cache_size = -32000");
    }

    /// <summary>Empty tables in a temporary file that has no name, and so cannot outlive the process.</summary>
    public static SqliteBulk OpenScratch()
    {
        var connection = new SqliteConnection("Data Source=;Foreign Keys=False");
        connection.Open();
        var scratch = new SqliteBulk(connection, database: null);
        using var model = new SqliteDb();
        scratch.Execute(model.Database.GenerateCreateScript());
        return scratch;
    }

    public override DbTransaction BeginSnapshot() => _connection.BeginTransaction(deferred: true);

    public override DbTransaction BeginWrite()
    {
        if (_database is null)
        {
            return _connection.BeginTransaction(deferred: false);
        }

        var held = _database.WriteLock.AcquireAsync().GetAwaiter().GetResult();
        try
        {
            return Guarded(new LockedTransaction(_connection.BeginTransaction(deferred: false), held), _database.SchemaGuard);
        }
        catch
        {
            held.Dispose();
            throw;
        }
    }

    public override bool IsConflict(DbException fault) => fault is SqliteException { SqliteErrorCode: raw.SQLITE_CONSTRAINT };

    public override List<T> Find<TKey, T>(string selectWhere, TKey[] keys, Func<Row, T> map)
    {
        using var find = new Statement(_connection, $"{selectWhere} = @key", "key");
        List<T> rows = [];
        foreach (var key in keys)
        {
            ReadInto(rows, find.With((object?)key), map);
        }

        return rows;
    }

    public override void Insert<T>(Table<T> table, IEnumerable<T> rows)
    {
        using var statements = new PreparedStatements(_connection);
        foreach (var row in rows)
        {
            statements.Run(table.Insert(row));
        }
    }

    protected override Row RowOf(DbDataReader reader) => new SqliteRow(((SqliteDataReader)reader).Handle!);

    protected override object Stored(object value) => value is Guid id ? SqliteValues.FromId(id) : value;
}
