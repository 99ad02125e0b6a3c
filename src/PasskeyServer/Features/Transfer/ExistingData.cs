using PasskeyServer.Platform.Terminal;
using PasskeyServer.Storage;
using PasskeyServer.Storage.Sqlite;

namespace PasskeyServer.Features.Transfer;

/// <summary>Looks at a database without making or upgrading it, and needs no secret key.</summary>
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

        return status.Pending.Count == 0 ? true : throw Older(database);
    }

    /// <summary>The older version may still be serving it, and would not notice a migration.</summary>
    /// <exception cref="StartupException">It has an older version's schema.</exception>
    public static async Task RefuseOlderAsync(Database database)
    {
        if (!await ExistsAsync(database))
        {
            return;
        }

        // Waits for a server that is making or migrating it just now.
        await using var turn = await database.LockForSetupAsync();
        var status = await database.SchemaStatusAsync();
        if (status is { Unknown: [], Pending: [_, ..] } && status.Pending.Count < Schema.KnownMigrations(database.ContextType).Count)
        {
            throw Older(database);
        }
    }

    public static async Task<bool> ExistsAsync(Database database) =>
        (database is not SqliteDatabase sqlite || File.Exists(sqlite.FilePath))
        && await database.QueryAsync(database.HistoryTableCountSql, row => row.GetInt64(0)) is [> 0];

    public static StartupException Missing(Database database) => new(
        $"There is no data yet ({database.Description}). Run the command in the server's folder, with its data_dir or database_url.",
        ExitCodes.Failed);

    private static StartupException Older(Database database) => new(
        $"The database ({database.Description}) is from an older version. "
        + "Stop that version, back the database up, then run: passkey-server migrate",
        ExitCodes.Failed);
}
