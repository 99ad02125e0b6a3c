namespace PasskeyServer.Domain.Keys;

/// <summary>Keeps a running server's keys in step with the database.</summary>
internal sealed partial class KeyRefresher(KeyRing keys, TimeProvider clock, ILogger<KeyRefresher> logger) : BackgroundService
{
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(5), clock);
        string? lastFault = null;
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            try
            {
                await keys.RefreshAsync();
                lastFault = null;
            }
            catch (Exception fault) when (!stoppingToken.IsCancellationRequested)
            {
                if (fault.Message != lastFault)
                {
                    LogNotRefreshed(logger, lastFault = fault.Message);
                }
            }
        }
    }

    [LoggerMessage(LogLevel.Warning, "The keys could not be read again, so the last ones stay in use: {Cause}")]
    private static partial void LogNotRefreshed(ILogger logger, string cause);
}
