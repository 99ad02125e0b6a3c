namespace PasskeyServer.Hosting.Realms;

/// <summary>Starts the realms that have data and no visitor yet, so that their deliveries and their sweeping go on.</summary>
internal sealed class RealmWaker(LiveRealms realms, TimeProvider clock) : BackgroundService
{
    /// <summary>Also before the first round, which so keeps out of the way of the server's own start.</summary>
    public static readonly TimeSpan Interval = TimeSpan.FromSeconds(30);

    // One at a time, to leave the processor to requests; but one whose database hangs must not hold up the rest.
    private static readonly TimeSpan s_patience = TimeSpan.FromSeconds(1);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(Interval, clock);
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            await WakeAsync(stoppingToken);
        }
    }

    private async Task WakeAsync(CancellationToken stopping)
    {
        foreach (var realm in realms.Table.ByName.Values.TakeWhile(_ => !stopping.IsCancellationRequested))
        {
            if (realm.Running is null && RealmConflicts.HasData(realm.Settings.CurrentValue.Storage) && realm.TryEnter())
            {
                Task start = realm.ServerAsync();
                realm.Leave();
                await start.WaitAsync(s_patience, stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }
    }
}
