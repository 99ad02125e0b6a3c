using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace PasskeyServer.Storage.Sqlite;

/// <summary>Finds out whether writes would succeed, with one that is never committed, and so costs no wait for the disk.</summary>
internal static class WriteProbe
{
    // More than any request writes. The tiny cache pushes the pages out to the log, where a full disk refuses them.
    private const string Write = "PRAGMA cache_size = 1; BEGIN IMMEDIATE; CREATE TABLE write_probe AS SELECT zeroblob(200000)";

    public static async Task RunAsync(SqliteDatabase database)
    {
        using var held = await database.WriteLock.AcquireAsync();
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
}
