using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace PasskeyServer.Storage.Sqlite;

/// <summary>
/// Decides who writes next. SQLite's own lock is polled, so a loop of transactions would keep it for as long as it ran. Here the
/// writers of one process wait in a queue, and the first of them then takes turns with other processes through <see cref="ProcessLock"/>.
/// </summary>
internal sealed class WriteLock(ProcessLock processes)
{
    private readonly LinkedList<TaskCompletionSource> _queue = [];
    private bool _isHeld;

    /// <exception cref="SqliteException">Others held the lock for too long.</exception>
    public async Task<IDisposable> AcquireAsync()
    {
        var place = Enqueue(atFront: false);
        await place.Value.Task.WaitAsync(SqliteDatabase.BusyTimeout).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return TryLeave(place) ? throw Busy() : LockProcesses();
    }

    /// <summary>
    /// For the one thread that commits sign-ins, which so waits for one transaction however many are queued. It starves nobody: when it
    /// releases the lock, that passes to the queue.
    /// </summary>
    public IDisposable AcquireAheadOfQueue()
    {
        Enqueue(atFront: true).Value.Task.Wait();
        return LockProcesses();
    }

    private static SqliteException Busy() => new("Other writes held the database for too long.", raw.SQLITE_BUSY);

    private LinkedListNode<TaskCompletionSource> Enqueue(bool atFront)
    {
        var place = new LinkedListNode<TaskCompletionSource>(new(TaskCreationOptions.RunContinuationsAsynchronously));
        lock (_queue)
        {
            if (!_isHeld)
            {
                _isHeld = true;
                place.Value.SetResult();
            }
            else if (atFront)
            {
                _queue.AddFirst(place);
            }
            else
            {
                _queue.AddLast(place);
            }
        }

        return place;
    }

    // False if the lock has been passed to this place.
    private bool TryLeave(LinkedListNode<TaskCompletionSource> place)
    {
        lock (_queue)
        {
            if (place.List is null)
            {
                return false;
            }

            _queue.Remove(place);
            return true;
        }
    }

    private Holder LockProcesses()
    {
        try
        {
            return new Holder(this, processes.TryAcquire(SqliteDatabase.BusyTimeout) ?? throw Busy());
        }
        catch
        {
            PassOn();
            throw;
        }
    }

    private void PassOn()
    {
        lock (_queue)
        {
            _isHeld = _queue.Count > 0;
            if (_queue.First is { } next)
            {
                _queue.RemoveFirst();
                next.Value.SetResult();
            }
        }
    }

    private sealed class Holder(WriteLock owner, IDisposable file) : IDisposable
    {
        private bool _isReleased;

        public void Dispose()
        {
            if (!Interlocked.Exchange(ref _isReleased, true))
            {
                file.Dispose();
                owner.PassOn();
            }
        }
    }
}
