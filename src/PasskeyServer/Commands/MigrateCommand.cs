using System.CommandLine;
using PasskeyServer.Hosting;
using PasskeyServer.Storage;

namespace PasskeyServer.Commands;

internal static class MigrateCommand
{
    public static Command Create(CommandContext context)
    {
        var change = new Option<bool>(RelyingPartyGuard.Option)
        {
            Description = "Accept the configured rp_id although passkeys were made for another. They stop working, and are not deleted.",
        };
        var command = new Command("migrate", "Bring the database's schema up to date. The server also does this when it starts.") { change };
        command.SetAction(async (arguments, _) =>
        {
            var settings = context.LoadSettings(arguments).CurrentValue;
            using var database = Database.Create(settings.Storage.DataDir, settings.Storage.PostgresConnection);
            foreach (var migration in await database.MigrateAsync())
            {
                context.Out.WriteLine($"Applied {migration}.");
            }

            var (rpId, guard) = (settings.WebAuthn.RpId, new RelyingPartyGuard(database, settings.WebAuthn.RpId));
            var before = await guard.RecordedAsync() ?? rpId;
            await guard.EnforceAsync(arguments.GetValue(change));
            if (before != rpId)
            {
                context.Out.WriteLine($"Changed rp_id from {before} to {rpId}. Changing it back would make its passkeys work again.");
            }

            context.Out.WriteLine(TerminalText.Escape($"Up to date: {database.Description}."));
        });
        return command;
    }
}
