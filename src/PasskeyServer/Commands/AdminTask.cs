using System.CommandLine;
using Microsoft.Extensions.Options;
using PasskeyServer.Features.Transfer;
using PasskeyServer.Features.Upkeep;
using PasskeyServer.Platform.Http;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Platform.Terminal;
using PasskeyServer.Storage;

namespace PasskeyServer.Commands;

/// <summary>A command's way to the server's own services, with the schema up to date and nothing listening.</summary>
internal sealed record AdminTask(IServiceProvider Services, Call Call, ParseResult Arguments)
{
    public static Command Define(CommandContext context, Command command, Func<AdminTask, Task> run)
    {
        command.SetAction(async (arguments, _) =>
        {
            await using var app = context.BuildServer(arguments);
            var settings = app.Services.GetRequiredService<IOptionsMonitor<ServerSettings>>().CurrentValue;
            var database = app.Services.GetRequiredService<Database>();
            var claim = context.ClaimOn(database, settings, arguments);
            await claim.RefuseAnothersAsync();
            await ExistingData.RefuseOlderAsync(database);
            await PrepareAsync(app.Services, context.Error);
            await claim.StakeAsync();
            await run(new AdminTask(app.Services, new Call(Actors.Command, context.Clock.Now(), settings), arguments));
        });
        return command;
    }

    /// <summary>Brings the schema up to date. A new database is announced, since it mostly means that the folder is wrong.</summary>
    public static async Task PrepareAsync(IServiceProvider services, TextWriter error)
    {
        var applied = await services.GetRequiredService<Preparation>().MigrateAsync();
        if (applied.Any(migration => migration.EndsWith("_Initial", StringComparison.Ordinal)))
        {
            error.WriteLine(TerminalText.Escape($"Made a new database: {services.GetRequiredService<Database>().Description}."));
            error.WriteLine("If the server has one already, run the command in the server's folder, with its data_dir or database_url.");
        }

        if (services.GetRequiredService<Preparation>().HasRenamedUsers)
        {
            throw new StartupException(
                "Users have just been renamed, so the command was not run. Check their names first.", ExitCodes.Failed);
        }
    }

    public static T ValueOf<T>(Outcome<T> outcome) => outcome.Failed(out var value, out var error) ? throw Failure(error) : value;

    public static StartupException Failure(ApiError error) =>
        new(error.Detail, error.Status == StatusCodes.Status400BadRequest ? ExitCodes.Usage : ExitCodes.Failed);

    public T Get<T>()
        where T : notnull => Services.GetRequiredService<T>();
}
