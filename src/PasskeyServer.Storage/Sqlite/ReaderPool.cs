using System.Collections.Concurrent;

namespace PasskeyServer.Storage.Sqlite;

/// <summary>Connections that stay open with their statements prepared. A read never waits, so there is at most one to a thread.</summary>
internal sealed class ReaderPool(SqliteDatabase database) : IDisposable
{
    private readonly ConcurrentStack<PreparedStatements> _idle = new();

    public List<T> List<T>(Sql query, Func<Row, T> read)
    {
        var reader = _idle.TryPop(out var idle) ? idle : new PreparedStatements(database.Connect());
        try
        {
            var rows = reader.List(query, read);
            _idle.Push(reader);
            return rows;
        }
        catch
        {
            Close(reader);
            throw;
        }
    }

    public void Dispose()
    {
        while (_idle.TryPop(out var reader))
        {
            Close(reader);
        }
    }

    private static void Close(PreparedStatements reader)
    {
        reader.Dispose();
        reader.Connection.Dispose();
    }
}
