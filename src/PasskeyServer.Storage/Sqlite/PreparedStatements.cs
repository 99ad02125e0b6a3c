using Microsoft.Data.Sqlite;

namespace PasskeyServer.Storage.Sqlite;

/// <summary>Runs <see cref="Sql"/> on a connection, and keeps each statement prepared. The connection stays its caller's.</summary>
internal sealed class PreparedStatements(SqliteConnection connection) : IDisposable
{
    private readonly Dictionary<string, Statement> _prepared = [];

    public SqliteConnection Connection => connection;

    public List<T> List<T>(Sql query, Func<Row, T> read)
    {
        using var reader = Command(query).ExecuteReader();
        var (row, rows) = (new SqliteRow(reader), new List<T>());
        while (reader.Read())
        {
            rows.Add(row.As(read));
        }

        return rows;
    }

    /// <summary>Stops at the first refusal. The caller then undoes what came before it.</summary>
    public WriteResult Run(IReadOnlyList<Sql> steps)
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
        using var reader = Command(step).ExecuteReader();
        return reader.HasRows || reader.RecordsAffected > 0;
    }

    public void Dispose()
    {
        foreach (var statement in _prepared.Values)
        {
            statement.Dispose();
        }
    }

    private SqliteCommand Command(Sql sql)
    {
        if (!_prepared.TryGetValue(sql.Text, out var statement))
        {
            string[] numbers = [.. Enumerable.Range(1, sql.Values.Length).Select(number => $"{number}")];
            statement = _prepared[sql.Text] = new Statement(connection, sql.Text.Replace('$', '@'), numbers);
        }

        return statement.With(sql.Values);
    }
}
