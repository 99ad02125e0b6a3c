using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace PasskeyServer.Storage.Sqlite;

/// <summary>Runs <see cref="Sql"/> on a connection, and keeps each statement prepared. The connection stays its caller's.</summary>
/// <remarks>It calls SQLite itself: a command and its reader cost about as much as a small statement does.</remarks>
internal sealed class PreparedStatements(SqliteConnection connection) : IDisposable
{
    private readonly Dictionary<string, sqlite3_stmt> _prepared = [];

    public SqliteConnection Connection => connection;

    public List<T> List<T>(Sql query, Func<Row, T> read)
    {
        var statement = Bound(query);
        try
        {
            var (row, rows) = (new SqliteRow(statement), new List<T>());
            while (Step(statement))
            {
                rows.Add(row.As(read));
            }

            return rows;
        }
        finally
        {
            raw.sqlite3_reset(statement);
        }
    }

    /// <summary>Stops at the first refusal. The caller then undoes what came before it.</summary>
    public WriteResult Run(IEnumerable<Sql> steps)
    {
        foreach (var step in steps)
        {
            if (!Run(step) && step.Refusal is { } refusal)
            {
                return refusal;
            }
        }

        return WriteResult.Done;
    }

    /// <summary>Whether it found or changed a row.</summary>
    public bool Run(Sql step)
    {
        var statement = Bound(step);
        try
        {
            // After a query, the count of changes is still that of the last write.
            return Step(statement) || (raw.sqlite3_stmt_readonly(statement) == 0 && raw.sqlite3_changes(connection.Handle) > 0);
        }
        finally
        {
            raw.sqlite3_reset(statement);
        }
    }

    public void Dispose()
    {
        foreach (var statement in _prepared.Values)
        {
            statement.Dispose();
        }
    }

    private static int Bind(sqlite3_stmt statement, int number, object value) => SqliteValues.From(value) switch
    {
        byte[] bytes => raw.sqlite3_bind_blob(statement, number, bytes),
        string text => raw.sqlite3_bind_text(statement, number, text),
        long whole => raw.sqlite3_bind_int64(statement, number, whole),
        int whole => raw.sqlite3_bind_int(statement, number, whole),
        bool flag => raw.sqlite3_bind_int(statement, number, flag ? 1 : 0),
        var other => throw new ArgumentException($"A {other.GetType().Name} cannot be stored.", nameof(value)),
    };

    private sqlite3_stmt Bound(Sql sql)
    {
        if (!_prepared.TryGetValue(sql.Text, out var statement))
        {
            Check(raw.sqlite3_prepare_v2(connection.Handle, sql.Text.Replace('$', '?'), out statement));
            _prepared[sql.Text] = statement;
        }

        // A value that was left out would be the one of the statement's last use.
        ArgumentOutOfRangeException.ThrowIfNotEqual(sql.Values.Length, raw.sqlite3_bind_parameter_count(statement));
        for (var i = 0; i < sql.Values.Length; i++)
        {
            Check(Bind(statement, i + 1, sql.Values[i]));
        }

        return statement;
    }

    private bool Step(sqlite3_stmt statement)
    {
        var code = raw.sqlite3_step(statement);
        Check(code);
        return code == raw.SQLITE_ROW;
    }

    private void Check(int code) => SqliteException.ThrowExceptionForRC(code, connection.Handle);
}
