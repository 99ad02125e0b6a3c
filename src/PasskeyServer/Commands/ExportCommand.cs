using System.CommandLine;
using PasskeyServer.Features.Transfer;
using PasskeyServer.Hosting;
using PasskeyServer.Platform.Terminal;
using PasskeyServer.Storage;
using PasskeyServer.Storage.Transfer;

namespace PasskeyServer.Commands;

internal static class ExportCommand
{
    public static Command Create(CommandContext context)
    {
        var file = new Argument<string>("file") { Description = "The JSON Lines file to make." };
        var command = new Command("export", "Write all users, passkeys, groups and apps to a file that import reads.") { file };
        command.SetAction(async (arguments, cancellation) =>
        {
            // Ctrl+C is handled only once this action has returned its task, and SQLite's calls never yield.
            await Task.Yield();
            var settings = context.LoadSettings(arguments).CurrentValue;
            using var database = Database.Create(settings.Storage.DataDir, settings.Storage.PostgresConnection);
            await context.ClaimOn(database, settings, arguments).RefuseAnothersAsync();
            if (!await ExistingData.IsReadableAsync(database))
            {
                throw ExistingData.Missing(database);
            }

            // What the passkeys were made for, even where this shell lacks the server's variables.
            var rpId = await new RelyingPartyGuard(database, settings.WebAuthn.RpId).RecordedAsync() ?? settings.WebAuthn.RpId;
            var path = Path.GetFullPath(Path.Combine(context.CurrentDirectory, arguments.GetRequiredValue(file)));
            var totals = await WriteAsync(database, rpId, path, cancellation);
            context.Out.WriteLine(TerminalText.Escape($"Exported {database.Description} for the RP ID {rpId} to {path}."));
            context.Out.WriteLine($"Users: {totals.Users}. Passkeys: {totals.Passkeys}. Recovery codes: {totals.RecoveryCodes}.");
            context.Out.WriteLine($"Groups: {totals.Groups}. Apps: {totals.Apps}.");
        });
        return command;
    }

    private static async Task<ExportTotals> WriteAsync(Database database, string rpId, string path, CancellationToken cancellation)
    {
        using var connection = await BulkConnection.OpenAsync(database);
        ExportTotals totals = null!;
        await OutputFile.WriteAsync(path, async draft =>
        {
            await using var file = PrivateFiles.Open(draft, FileMode.Create);
            totals = ExportFile.Write(file, rpId, connection, cancellation);
        });
        return totals;
    }
}
