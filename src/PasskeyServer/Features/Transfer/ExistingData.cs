using PasskeyServer.Platform.Terminal;
using PasskeyServer.Storage;
using PasskeyServer.Storage.Sqlite;

namespace PasskeyServer.Features.Transfer;

/// <summary>For the commands that only read: they neither make a database nor upgrade one, and need no secret key.</summary>
internal static class ExistingData
{
    /// <summary>False where no server has used the database yet.</summary>
    /// <exception cref="StartupException">It has another version's schema.</exception>
    public static async Task<bool> IsReadableAsync(Database database)
    {
        if (!await ExistsAsync(database))
        {
            return false;
        }

        var status = await database.SchemaStatusAsync();
        if (status.Unknown.Count > 0)
        {
            throw new StartupException(new NewerSchemaException(database.Description, status.Unknown).Message, ExitCodes.Failed);
        }

        return status.Pending.Count == 0 ? true : throw new StartupException(
            $"The database ({database.Description}) is from an older version. Back it up, then run: passkey-server migrate",
            ExitCodes.Failed);
    }

    public static async Task<bool> ExistsAsync(Database database) =>
        (database is not SqliteDatabase sqlite || File.Exists(sqlite.FilePath))
        && await database.QueryAsync(database.HistoryTableCountSql, row => row.GetInt64(0)) is [> 0];

    public static StartupException Missing(Database database) => new(
        $"There is no data yet ({database.Description}). Run the command in the server's folder, with its data_dir or database_url.",
        ExitCodes.Failed);
}
