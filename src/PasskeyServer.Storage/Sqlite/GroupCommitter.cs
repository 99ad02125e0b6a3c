using System.Collections.Concurrent;

namespace PasskeyServer.Storage.Sqlite;

/// <summary>
/// Writes the sign-ins that arrive together in one transaction, so that they share one wait for the disk.
/// None is answered before that transaction has committed.
/// </summary>
internal sealed class GroupCommitter : IDisposable
{
    private const int MaxGroup = 256;

    private readonly SqliteDatabase _database;
    private readonly BlockingCollection<Waiting> _queue = [];
    private readonly Thread _thread;
    private SignInWriter? _writer;

    public GroupCommitter(SqliteDatabase database)
    {
        _database = database;

        // A thread of its own, because SQLite blocks while it waits for the disk.
        _thread = new Thread(Run) { Name = "SQLite writer", IsBackground = true };
        _thread.Start();
    }

    public Task<WriteResult> CommitAsync(PasskeyUse use, SessionRow session)
    {
        var waiting = new Waiting(use, session);
        _queue.Add(waiting);
        return waiting.Task;
    }

    public void Dispose()
    {
        _queue.CompleteAdding();
        _thread.Join();
        _writer?.Dispose();
    }

    private void Run()
    {
        var group = new List<Waiting>();
        foreach (var first in _queue.GetConsumingEnumerable())
        {
            _database.WriteTurn.Wait();
            try
            {
                group.Add(first);
                Commit(group);
            }
            catch (Exception e)
            {
                // Closing the connection rolls the whole group back. The next group starts on a new one.
                _writer?.Dispose();
                _writer = null;
                group.ForEach(waiting => waiting.TrySetException(e));
            }
            finally
            {
                _database.WriteTurn.Release();
                group.Clear();
            }
        }
    }

    private void Commit(List<Waiting> group)
    {
        TakeWaiting(group);
        _writer ??= new SignInWriter(_database.Connect());
        _writer.Begin();
        for (var i = 0; i < group.Count; i++)
        {
            group[i].Result = _writer.Write(group[i].Use, group[i].Session);
            TakeWaiting(group);
        }

        _writer.Commit();
        group.ForEach(waiting => waiting.SetResult(waiting.Result));
    }

    private void TakeWaiting(List<Waiting> group)
    {
        while (group.Count < MaxGroup && _queue.TryTake(out var next))
        {
            group.Add(next);
        }
    }

    private sealed class Waiting(PasskeyUse use, SessionRow session)
        : TaskCompletionSource<WriteResult>(TaskCreationOptions.RunContinuationsAsynchronously)
    {
        public PasskeyUse Use => use;

        public SessionRow Session => session;

        public WriteResult Result { get; set; }
    }
}
