using PasskeyServer.Storage;

namespace PasskeyServer.Domain.Deliveries;

/// <summary>
/// Gives each receiver a task of its own, so that none waits for another. It asks the database, since commands and other instances
/// write there too, and so a request does nothing for a delivery beyond its own transaction.
/// </summary>
internal sealed partial class Dispatcher(IEnumerable<IDeliveryQueue> queues, TimeProvider clock, ILogger<Dispatcher> logger)
    : BackgroundService
{
    private static readonly TimeSpan s_poll = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan s_pollWithNoReceiver = TimeSpan.FromSeconds(5);

    private readonly Dictionary<(IDeliveryQueue Queue, string Receiver), Task> _running = [];
    private readonly SemaphoreSlim _polling = new(1, 1);
    private readonly CancellationTokenSource _stopping = new();
    private string? _lastFault;

    /// <summary>Starts what is due and is not yet under way.</summary>
    /// <returns>Whether there is any receiver, and a task for all that is under way.</returns>
    public async Task<(bool InUse, Task Delivering)> PollAsync()
    {
        await _polling.WaitAsync();
        try
        {
            var inUse = false;
            foreach (var done in _running.Where(entry => entry.Value.IsCompleted).ToList())
            {
                _running.Remove(done.Key);
            }

            foreach (var queue in queues)
            {
                var due = await queue.FindDueAsync();
                inUse |= due is not null;
                foreach (var receiver in (due ?? []).Where(receiver => !_running.ContainsKey((queue, receiver))))
                {
                    _running[(queue, receiver)] = Task.Run(() => TryAsync(() => queue.DeliverAsync(receiver, _stopping.Token)));
                }
            }

            return (inUse, Task.WhenAll(_running.Values));
        }
        finally
        {
            _polling.Release();
        }
    }

    /// <summary>Breaks off what is being sent, and waits until the leases are given back.</summary>
    public override async Task StopAsync(CancellationToken cancellationToken)
    {
        await base.StopAsync(cancellationToken);
        await _stopping.CancelAsync();
        await Task.WhenAll(_running.Values).WaitAsync(cancellationToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    public override void Dispose()
    {
        base.Dispose();
        _stopping.Dispose();
        _polling.Dispose();
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        for (var inUse = true; ;)
        {
            await Task.Delay(inUse ? s_poll : s_pollWithNoReceiver, clock, stoppingToken);
            await TryAsync(async () => (inUse, _) = await PollAsync());
        }
    }

    private async Task TryAsync(Func<Task> work)
    {
        try
        {
            await work();
            _lastFault = null;
        }
        catch (Exception fault)
        {
            var cause = (Database.FaultBehind(fault) ?? fault).Message;
            if (!_stopping.IsCancellationRequested && Interlocked.Exchange(ref _lastFault, cause) != cause)
            {
                LogFailed(logger, cause);
            }
        }
    }

    [LoggerMessage(LogLevel.Warning, "Webhooks and back-channel logouts are held up, and will be tried again: {Cause}")]
    private static partial void LogFailed(ILogger logger, string cause);
}
