using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace PasskeyServer.Storage.Sqlite;

/// <summary>Finds out whether writes would succeed, with one that is never committed, and so costs no wait for the disk.</summary>
internal sealed class WriteProbe(SqliteDatabase database)
{
    // More than any request writes. The tiny cache pushes the pages out to the log, where a full disk refuses them.
    private const string Write = "PRAGMA cache_size = 1; BEGIN IMMEDIATE; CREATE TABLE write_probe AS SELECT zeroblob(200000)";

    private readonly Lock _lock = new();
    private Task _latest = Task.CompletedTask;

    /// <summary>Callers who arrive together share one write, so that a flood of them takes one place in the writers' queue.</summary>
    public Task RunAsync()
    {
        lock (_lock)
        {
            return _latest = _latest.IsCompleted ? Task.Run(WriteAsync) : _latest;
        }
    }

    private async Task WriteAsync()
    {
        await database.TakeWriteTurnAsync();
        try
        {
            await using var connection = database.Connect();
            var cacheSize = await connection.ScalarAsync("PRAGMA cache_size");
            try
            {
                SqliteException.ThrowExceptionForRC(raw.sqlite3_exec(connection.Handle, Write), connection.Handle);
            }
            finally
            {
                // After some failures SQLite has rolled back by itself, and refuses to do so again.
                raw.sqlite3_exec(connection.Handle, "ROLLBACK");
                raw.sqlite3_exec(connection.Handle, FormattableString.Invariant($"PRAGMA cache_size = {cacheSize}"));
            }
        }
        finally
        {
            database.WriteTurn.Release();
        }
    }
}
