using System.CommandLine;
using Microsoft.Extensions.Options;
using PasskeyServer.Features.Upkeep;
using PasskeyServer.Platform.Http;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Platform.Terminal;

namespace PasskeyServer.Commands;

/// <summary>A command's way to the server's own services, with the schema up to date and nothing listening.</summary>
internal sealed record AdminTask(IServiceProvider Services, Call Call, ParseResult Arguments)
{
    public static Command Define(CommandContext context, Command command, Func<AdminTask, Task> run)
    {
        command.SetAction(async (arguments, _) =>
        {
            await using var app = context.BuildServer(arguments);
            await app.Services.GetRequiredService<Preparation>().MigrateAsync();
            var settings = app.Services.GetRequiredService<IOptionsMonitor<ServerSettings>>().CurrentValue;
            await run(new AdminTask(app.Services, new Call(Actors.Command, context.Clock.Now(), settings), arguments));
        });
        return command;
    }

    public static T ValueOf<T>(Outcome<T> outcome) => outcome.Failed(out var value, out var error) ? throw Failure(error) : value;

    public static StartupException Failure(ApiError error) =>
        new(error.Detail, error.Status == StatusCodes.Status400BadRequest ? ExitCodes.Usage : ExitCodes.Failed);

    public T Get<T>()
        where T : notnull => Services.GetRequiredService<T>();
}
