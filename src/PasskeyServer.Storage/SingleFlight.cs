namespace PasskeyServer.Storage;

/// <summary>Callers who arrive while the work is under way share its outcome, so a flood of them costs no more than one.</summary>
internal sealed class SingleFlight(Func<Task> work)
{
    private readonly Lock _lock = new();
    private Task _latest = Task.CompletedTask;

    public Task RunAsync()
    {
        lock (_lock)
        {
            return _latest = _latest.IsCompleted ? Task.Run(work) : _latest;
        }
    }
}
