using Microsoft.Data.Sqlite;
using PasskeyServer.Storage.Sqlite;
using SQLitePCL;

namespace PasskeyServer.Storage.Transfer;

internal static class SqliteBackup
{
    /// <summary>Copies one moment of the database, with what is still in its write-ahead log, and holds up no writer.</summary>
    /// <param name="emptyFile">An absolute path.</param>
    /// <returns>What SQLite finds wrong with the copy; none if it is sound.</returns>
    /// <exception cref="IOException">The copy cannot be written.</exception>
    public static async Task<string?> CopyToAsync(this SqliteDatabase database, string emptyFile)
    {
        await using var live = database.Connect();
        try
        {
            using var copy = new Statement(live, "VACUUM INTO @file", "file");
            copy.Run(emptyFile);
            return await FinishAsync(emptyFile);
        }
        catch (SqliteException fault) when (IsFailedWrite(fault))
        {
            throw new IOException(fault.SqliteErrorCode == raw.SQLITE_FULL ? "No space left on device" : fault.Message, fault);
        }
    }

    // The live database is open already, and is only read. So a write that fails is one of the copy.
    private static bool IsFailedWrite(SqliteException fault) =>
        fault.SqliteErrorCode is raw.SQLITE_FULL or raw.SQLITE_CANTOPEN or raw.SQLITE_READONLY or raw.SQLITE_IOERR
        && fault.SqliteExtendedErrorCode is not (raw.SQLITE_IOERR_READ or raw.SQLITE_IOERR_SHORT_READ);

    private static async Task<string?> FinishAsync(string file)
    {
        var settings = new SqliteConnectionStringBuilder { DataSource = file, Mode = SqliteOpenMode.ReadWrite, Pooling = false };
        await using var backup = new SqliteConnection(settings.ConnectionString);
        await backup.OpenAsync();
        var verdict = (string?)await backup.ScalarAsync("PRAGMA quick_check(1)");

        // VACUUM INTO drops the journal mode, and without WAL a restored server's readers and writers would block each other.
        await backup.ScalarAsync("PRAGMA journal_mode = WAL");
        return verdict == "ok" ? null : verdict;
    }
}
