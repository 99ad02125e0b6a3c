using System.Security.Cryptography;
using System.Text;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Variables;

namespace PasskeyServer.Hosting.Realms;

/// <summary>Looks at the folder every second. It reads the files, since mounted volumes send no events and keep odd times.</summary>
internal sealed partial class RealmWatcher(
    LiveRealms realms, LiveSettings server, IHostApplicationLifetime lifetime, TimeProvider clock, ILogger<RealmWatcher> log)
    : BackgroundService
{
    public static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);

    private Sight? _lastSeen;
    private Sight? _applied;
    private DateTimeOffset _appliedAt;

    public void Look()
    {
        var anyCrashed = realms.Table.ByName.Values.Any(realm => realm.Running?.HasStopped == true);
        var seen = new Sight(Fingerprint(), server.CurrentValue, anyCrashed);
        var interval = seen.Server.Hosting.ProviderRefresh;
        var isDue = seen != _applied || (interval > TimeSpan.Zero && clock.GetUtcNow() - _appliedAt >= interval);

        // The same twice running: an editor empties or renames a file for a moment as it saves.
        if (isDue && seen == _lastSeen)
        {
            (_applied, _appliedAt) = (seen, clock.GetUtcNow());
            realms.Refresh();
        }

        _lastSeen = seen;
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(Interval, clock);
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            try
            {
                if (lifetime.ApplicationStarted.IsCancellationRequested)
                {
                    await Task.Run(Look, stoppingToken).WaitAsync(stoppingToken);
                }
            }
            catch (Exception fault) when (!stoppingToken.IsCancellationRequested)
            {
                LogFailed(fault);
            }
        }
    }

    private static string OrProblem(Func<string> read)
    {
        try
        {
            return read();
        }
        catch (VariableException fault)
        {
            return fault.Message;
        }
    }

    private string Fingerprint() => Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes(OrProblem(() =>
    {
        var folder = new RealmFolder(server.CurrentValue.Hosting.RealmsDir!);
        var files = folder.Files.Values.Select(path => $"{path}\0{OrProblem(() => TextFile.Read(path, out _))}");
        return string.Join('\0', files.Concat(folder.Strays.Select(stray => stray.Subject)));
    }))));

    [LoggerMessage(LogLevel.Error, "The realms could not be refreshed.")]
    private partial void LogFailed(Exception fault);

    /// <param name="Server">What realms inherit from.</param>
    private sealed record Sight(string Files, ServerSettings Server, bool AnyCrashed);
}
