using PasskeyServer.Variables;

namespace PasskeyServer.Platform.Settings;

/// <summary>Reads the providers every <c>provider_refresh</c> seconds, and logs what came of it: each piece of news once.</summary>
internal sealed partial class SettingsRefresher(LiveSettings settings, TimeProvider clock, ILogger<SettingsRefresher> log)
    : BackgroundService
{
    private ReloadResult _last = new([], [], []);
    private IReadOnlyList<VariableProblem> _notices = [];

    public void Refresh()
    {
        var result = settings.Reload();
        if (result.Applied.Count > 0)
        {
            var names = string.Join(", ", result.Applied);
            LogApplied(names);
        }

        foreach (var name in result.NeedRestart.Except(_last.NeedRestart))
        {
            LogNeedsRestart(name);
        }

        foreach (var problem in result.Problems.Except(_last.Problems))
        {
            LogProblem(problem.Subject, problem.Message);
        }

        if (result.Problems.Count == 0 && _last.Problems.Count > 0)
        {
            LogRecovered();
        }

        _last = result;
        LogNewNotices();
    }

    public override Task StartAsync(CancellationToken cancellationToken)
    {
        LogNewNotices();
        return base.StartAsync(cancellationToken);
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        var interval = settings.CurrentValue.Hosting.ProviderRefresh;
        while (interval > TimeSpan.Zero)
        {
            await Task.Delay(interval, clock, stoppingToken);
            try
            {
                // Not awaited to its end at shutdown: a secret store that is silent must not delay that.
                await Task.Run(Refresh, stoppingToken).WaitAsync(stoppingToken);
            }
            catch (Exception fault) when (!stoppingToken.IsCancellationRequested)
            {
                LogFailed(fault);
            }
        }
    }

    private void LogNewNotices()
    {
        var notices = settings.CurrentValue.Notices;
        foreach (var notice in notices.Except(_notices))
        {
            LogNotice(notice.Subject, notice.Message);
        }

        _notices = notices;
    }

    [LoggerMessage(LogLevel.Warning, "{Subject:l}: {Notice:l}")]
    private partial void LogNotice(string subject, string notice);

    [LoggerMessage(LogLevel.Information, "New settings are in effect: {Names:l}")]
    private partial void LogApplied(string names);

    [LoggerMessage(LogLevel.Warning, "{Name:l} has changed, and its new value needs a restart.")]
    private partial void LogNeedsRestart(string name);

    [LoggerMessage(LogLevel.Warning, "Keeping the last good settings. {Subject:l}: {Problem:l}")]
    private partial void LogProblem(string subject, string problem);

    [LoggerMessage(LogLevel.Information, "The settings can be read again.")]
    private partial void LogRecovered();

    [LoggerMessage(LogLevel.Error, "The settings could not be refreshed.")]
    private partial void LogFailed(Exception fault);
}
