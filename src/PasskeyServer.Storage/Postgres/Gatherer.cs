namespace PasskeyServer.Storage.Postgres;

/// <summary>Gathers the work that arrives while earlier work is under way, and sends it together. Otherwise it goes at once.</summary>
/// <param name="patience">The longest that work is held back, where the work before it waits for a lock or a distant database.</param>
/// <param name="send">Tells each member its own outcome, and does not throw.</param>
internal sealed class Gatherer<T>(TimeSpan patience, Func<T[], Task> send)
{
    /// <summary>More than these go side by side, so that one backend's core is never the limit.</summary>
    private const int MaxGroup = 32;

    private readonly Lock _lock = new();
    private readonly List<T> _waiting = [];
    private bool _sending;

    public void Add(T work)
    {
        lock (_lock)
        {
            _waiting.Add(work);
            if (_sending)
            {
                return;
            }

            _sending = true;
        }

        _ = SendAllAsync();
    }

    private async Task SendAllAsync()
    {
        while (TakeWaiting() is [_, ..] work)
        {
            var sent = Task.WhenAll(work.Chunk(MaxGroup).Select(send));
            await sent.WaitAsync(patience).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

            // Requests that are already queued for a core go first, and so join the next trip. On an idle server there are none.
            await Task.Yield();
        }
    }

    private T[] TakeWaiting()
    {
        lock (_lock)
        {
            T[] work = [.. _waiting];
            _waiting.Clear();
            _sending = work.Length > 0;
            return work;
        }
    }
}
