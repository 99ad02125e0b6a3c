using Microsoft.Data.Sqlite;
using PasskeyServer.Storage.Sqlite;

namespace PasskeyServer.Storage.Transfer;

internal static class SqliteBackup
{
    /// <summary>Copies one moment of the database, with what is still in its write-ahead log, and holds up no writer.</summary>
    /// <param name="emptyFile">An absolute path.</param>
    /// <returns>What SQLite finds wrong with the copy; none if it is sound.</returns>
    public static async Task<string?> CopyToAsync(this SqliteDatabase database, string emptyFile)
    {
        await using (var live = database.Connect())
        {
            using var copy = new Statement(live, "VACUUM INTO @file", "file");
            copy.Run(emptyFile);
        }

        var settings = new SqliteConnectionStringBuilder { DataSource = emptyFile, Mode = SqliteOpenMode.ReadWrite, Pooling = false };
        await using var backup = new SqliteConnection(settings.ConnectionString);
        await backup.OpenAsync();
        var verdict = (string?)await backup.ScalarAsync("PRAGMA quick_check(1)");

        // VACUUM INTO drops the journal mode, and without WAL a restored server's readers and writers would block each other.
        await backup.ScalarAsync("PRAGMA journal_mode = WAL");
        return verdict == "ok" ? null : verdict;
    }
}
