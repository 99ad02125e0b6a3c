using System.CommandLine;
using PasskeyServer.Features.Upkeep;
using PasskeyServer.Hosting;
using PasskeyServer.Platform.Terminal;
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
        var command =
            new Command("migrate", "Bring the database's schema up to date. The server also does this when it starts.") { change };
        command.SetAction(async (arguments, _) =>
        {
            var settings = context.LoadSettings(arguments);
            await using var server = context.BuildServer(settings);
            var (database, rpId) = (server.Services.GetRequiredService<Database>(), settings.CurrentValue.WebAuthn.RpId);
            await context.ClaimOn(database, settings.CurrentValue, arguments).RefuseAnothersAsync();
            foreach (var migration in await server.Services.GetRequiredService<Preparation>().MigrateAsync())
            {
                context.Out.WriteLine($"Applied {migration}.");
            }

            context.Out.WriteLine(TerminalText.Escape($"Up to date: {database.Description}."));
            if (arguments.GetValue(change))
            {
                var before = await new RelyingPartyGuard(database, rpId).ChangeAsync();
                context.Out.WriteLine(before is null || before == rpId
                    ? $"The database serves {rpId}."
                    : $"Changed rp_id from {before} to {rpId}. The passkeys made for {before} would work again if you changed it back.");
            }
        });
        return command;
    }
}
