using System.CommandLine;
using PasskeyServer.Domain.Keys;
using PasskeyServer.Features.Transfer;
using PasskeyServer.Platform.Terminal;
using PasskeyServer.Storage;
using PasskeyServer.Storage.Sqlite;
using PasskeyServer.Storage.Transfer;

namespace PasskeyServer.Commands;

internal static class BackupCommand
{
    public static Command Create(CommandContext context)
    {
        var file = new Argument<string>("file") { Description = "The SQLite file to make." };
        var command = new Command("backup", "Copy the SQLite database to a file, also while the server runs.") { file };
        command.SetAction(async (arguments, _) =>
        {
            // Ctrl+C is handled only once this action has returned its task, and SQLite's calls never yield.
            await Task.Yield();
            var settings = context.LoadSettings(arguments).CurrentValue;
            var storage = settings.Storage;
            using var database = Database.Create(storage.DataDir, storage.PostgresConnection);
            await context.ClaimOn(database, settings, arguments).RefuseAnothersAsync();
            var path = Path.GetFullPath(Path.Combine(context.CurrentDirectory, arguments.GetRequiredValue(file)));
            await CopyAsync(database, path);

            var secret = storage.SecretKey is null ? SecretKeys.PathIn(storage) : "secret_key";
            context.Out.WriteLine(TerminalText.Escape($"Copied {database.Description} to {path}."));
            context.Out.WriteLine(TerminalText.Escape($"Also keep {secret}, in another place: it opens the signing keys in the copy."));
        });
        return command;
    }

    // The schema's version is not looked at, so that a new version can back up before it upgrades.
    private static async Task CopyAsync(Database database, string path)
    {
        if (database is not SqliteDatabase sqlite)
        {
            throw new StartupException(
                $"backup copies SQLite only, and the data is in the {database.Description}. Use PostgreSQL's own tool:\n"
                + "  pg_dump --format=custom --file=passkeys.dump --dbname=<database_url>\n"
                + "Also keep secret_key. For users and passkeys alone, there is: passkey-server export FILE",
                ExitCodes.Usage);
        }

        if (!await ExistingData.ExistsAsync(database))
        {
            throw ExistingData.Missing(database);
        }

        await OutputFile.WriteAsync(path, async draft =>
        {
            if (await sqlite.CopyToAsync(draft) is { } damage)
            {
                throw new StartupException($"The copy is damaged, and was not kept: {damage}", ExitCodes.Failed);
            }
        });
    }
}
