using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace PasskeyServer.Storage.Sqlite;

/// <summary>Empties the write-ahead log, which holds copies of rows that have been deleted.</summary>
internal sealed class LogScrubber(SqliteDatabase database) : IDisposable
{
    private const int Tries = 10;

    private static readonly TimeSpan s_pause = TimeSpan.FromMilliseconds(10);

    // SQLite refuses a checkpoint at once while another is under way.
    private readonly SemaphoreSlim _oneAtATime = new(1, 1);

    /// <returns>False if a long read or a full disk was in the way.</returns>
    public async Task<bool> ScrubAsync()
    {
        await _oneAtATime.WaitAsync();
        try
        {
            await using var connection = database.Connect();
            for (var tries = 0; tries < Tries; tries++)
            {
                if (await TryAsync(connection))
                {
                    return true;
                }

                await Task.Delay(s_pause);
            }

            return false;
        }
        finally
        {
            _oneAtATime.Release();
        }
    }

    public void Dispose() => _oneAtATime.Dispose();

    // A passive checkpoint does most of the copying beside the writers. Emptying the log shuts them out, and waits for readers.
    // That wait is short, since a long reader, such as a backup, must not hold up sign-ins.
    private async Task<bool> TryAsync(SqliteConnection connection)
    {
        raw.sqlite3_exec(connection.Handle, "PRAGMA busy_timeout = 25; PRAGMA wal_checkpoint(PASSIVE)");
        using var held = await database.WriteLock.AcquireAsync();
        return raw.sqlite3_wal_checkpoint_v2(connection.Handle, "main", raw.SQLITE_CHECKPOINT_TRUNCATE, out _, out _) == raw.SQLITE_OK;
    }
}
