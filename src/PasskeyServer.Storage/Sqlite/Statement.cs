using Microsoft.Data.Sqlite;

namespace PasskeyServer.Storage.Sqlite;

/// <summary>A statement that is prepared once and run many times, with values in the order of its parameters' names.</summary>
internal sealed class Statement(SqliteConnection connection, string sql, params string[] parameters) : IDisposable
{
    private readonly SqliteCommand _command = Prepare(connection, sql, parameters);

    public SqliteCommand With(params ReadOnlySpan<object?> values)
    {
        for (var i = 0; i < values.Length; i++)
        {
            _command.Parameters[i].Value = SqliteValues.From(values[i]);
        }

        return _command;
    }

    public int Run(params ReadOnlySpan<object?> values) => With(values).ExecuteNonQuery();

    public void Dispose() => _command.Dispose();

    private static SqliteCommand Prepare(SqliteConnection connection, string sql, string[] parameters)
    {
        var command = connection.CreateCommand();
        command.CommandText = sql;
        command.Parameters.AddRange(parameters.Select(name => new SqliteParameter { ParameterName = "@" + name }));
        return command;
    }
}
