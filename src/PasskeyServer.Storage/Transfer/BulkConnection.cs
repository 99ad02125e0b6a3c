using System.Data.Common;
using Npgsql;
using PasskeyServer.Storage.Sqlite;

namespace PasskeyServer.Storage.Transfer;

/// <summary>Reads and writes rows by the thousand, each database in its own fast way. It tracks no entities.</summary>
internal abstract class BulkConnection(DbConnection connection) : IDisposable
{
    // Nobody waits at a sign-in page for these statements, so the short limits of the server do not apply.
    protected const int PatienceSeconds = 120;

    public static async Task<BulkConnection> OpenAsync(Database database) => database is SqliteDatabase sqlite
        ? new SqliteBulk(sqlite.Connect(), sqlite)
        : new PostgresBulk((NpgsqlConnection)await database.ConnectAsync(), database.SchemaGuard);

    /// <summary>A transaction that sees one moment of the database, and holds up no writer.</summary>
    public abstract DbTransaction BeginSnapshot();

    public abstract DbTransaction BeginWrite();

    /// <summary>Whether a write failed because of a change that someone else made meanwhile.</summary>
    public abstract bool IsConflict(DbException fault);

    /// <summary>The rows that have one of the keys.</summary>
    /// <param name="selectWhere">A query that ends in the name of the column to match.</param>
    public abstract List<T> Find<TKey, T>(string selectWhere, TKey[] keys, Func<Row, T> map);

    public abstract void Insert<T>(Table<T> table, IEnumerable<T> rows);

    /// <param name="values">For <c>@p0</c>, <c>@p1</c> and so on.</param>
    public List<T> Query<T>(string sql, Func<Row, T> map, params object[] values)
    {
        using var command = Command(sql, values);
        List<T> rows = [];
        ReadInto(rows, command, map);
        return rows;
    }

    public void Execute(string sql, params object[] values)
    {
        using var command = Command(sql, values);
        command.ExecuteNonQuery();
    }

    public void Dispose() => connection.Dispose();

    /// <summary>Gives a transaction that has just begun, unless a newer version has migrated the database meanwhile.</summary>
    protected DbTransaction Guarded(DbTransaction transaction, SchemaGuard guard)
    {
        if (Query(guard.Step.Text, _ => true) is [_])
        {
            return transaction;
        }

        transaction.Dispose();
        throw guard.Fail();
    }

    protected void ReadInto<T>(List<T> rows, DbCommand command, Func<Row, T> map)
    {
        using var reader = command.ExecuteReader();
        while (reader.Read())
        {
            rows.Add(RowOf(reader).As(map));
        }
    }

    /// <summary>The reader stands on a row.</summary>
    protected abstract Row RowOf(DbDataReader reader);

    protected virtual object Stored(object value) => value;

    private DbCommand Command(string sql, object[] values)
    {
        var command = connection.CreateCommand();
        command.CommandText = sql;
        command.CommandTimeout = Math.Max(command.CommandTimeout, PatienceSeconds);
        foreach (var (index, value) in values.Index())
        {
            var parameter = command.CreateParameter();
            (parameter.ParameterName, parameter.Value) = ($"@p{index}", Stored(value));
            command.Parameters.Add(parameter);
        }

        return command;
    }
}
