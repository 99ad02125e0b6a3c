using PasskeyServer.Contracts;
using PasskeyServer.Features.Admin;
using PasskeyServer.Platform.Http;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Storage;

namespace PasskeyServer.Commands;

/// <summary>Tells the operator how to become the first admin. A log is read by others and kept, so it never gets the link.</summary>
internal sealed partial class FirstRun(ILogger log)
{
    /// <param name="terminal">None if nobody is watching.</param>
    public async Task AnnounceAsync(IServiceProvider services, TextWriter? terminal)
    {
        try
        {
            if (await services.GetRequiredService<Database>().HasAnAdminAsync())
            {
                return;
            }

            var settings = services.GetRequiredService<LiveSettings>().CurrentValue;
            var call = new Call(Actors.Command, services.GetRequiredService<TimeProvider>().Now(), settings);
            if (terminal is null)
            {
                LogNoAdmin();
            }
            else if (await services.GetRequiredService<FirstAdmin>().InviteAsync(call) is { } link)
            {
                terminal.WriteLine($"\n{Describe(link)}\n");
            }
        }
        catch (Exception fault) when (Database.FaultBehind(fault) is { } cause)
        {
            LogFailed(cause.Message);
        }
    }

    public static string Describe(AdminEnrollment link) =>
        $"There is no admin yet. Open this link to become the first. It works once, for an hour:\n{link.Url}";

    [LoggerMessage(LogLevel.Information, "There is no admin yet. For a link that makes one, run: passkey-server users invite NAME --admin")]
    private partial void LogNoAdmin();

    [LoggerMessage(LogLevel.Warning, "The first admin could not be looked for or invited: {Cause}")]
    private partial void LogFailed(string cause);
}
