using System.Collections.Concurrent;
using SQLitePCL;

namespace PasskeyServer.Storage.Sqlite;

/// <summary>
/// Makes the writes that arrive together in one transaction, so that they share one wait for the disk.
/// No result is given before that transaction has committed.
/// </summary>
internal sealed class GroupCommitter : IDisposable
{
    private const int MaxGroup = 256;

    private static readonly Sql s_begin = new("BEGIN IMMEDIATE");
    private static readonly Sql s_mark = new("SAVEPOINT member");
    private static readonly Sql s_undo = new("ROLLBACK TO member");
    private static readonly Sql s_keep = new("RELEASE member");
    private static readonly Sql s_commit = new("COMMIT");
    private static readonly Sql s_rollBack = new("ROLLBACK");

    private readonly SqliteDatabase _database;
    private readonly BlockingCollection<Waiting> _queue = [];
    private readonly Thread _thread;
    private PreparedStatements? _writer;

    public GroupCommitter(SqliteDatabase database)
    {
        _database = database;

        // A thread of its own, because SQLite blocks while it waits for the disk.
        _thread = new Thread(Run) { Name = "SQLite writer", IsBackground = true };
        _thread.Start();
    }

    public Task<WriteResult> CommitAsync(IReadOnlyList<Sql> steps)
    {
        var waiting = new Waiting(steps);
        _queue.Add(waiting);
        return waiting.Task;
    }

    public void Dispose()
    {
        _queue.CompleteAdding();
        _thread.Join();
        Close();
    }

    private void Run()
    {
        var group = new List<Waiting>();
        foreach (var first in _queue.GetConsumingEnumerable())
        {
            IDisposable? held = null;
            try
            {
                // Those who are waiting already fail together if the lock cannot be had.
                group.Add(first);
                TakeWaiting(group);
                held = _database.WriteLock.AcquireAheadOfQueue();
                Commit(group);
            }
            catch (Exception e)
            {
                Close();
                group.ForEach(waiting => waiting.TrySetException(e));
            }
            finally
            {
                held?.Dispose();
                group.Clear();
            }
        }
    }

    private void Commit(List<Waiting> group)
    {
        TakeWaiting(group);
        var writer = _writer ??= Open();
        Begin(writer);
        if (!TryWriteAll(writer, group))
        {
            writer.Run(s_rollBack);
            Begin(writer);
            group.ForEach(member => Write(writer, member));
        }

        writer.Run(group.Exists(waiting => waiting.Result == WriteResult.Done) ? s_commit : s_rollBack);
        foreach (var waiting in group)
        {
            if (waiting.Result is { } result)
            {
                waiting.SetResult(result);
            }
        }
    }

    private void Begin(PreparedStatements writer)
    {
        writer.Run(s_begin);
        if (!writer.Run(_database.SchemaGuard.Step))
        {
            throw _database.SchemaGuard.Fail();
        }
    }

    // Nearly always nobody is refused, and a savepoint for each member would copy every page that it changes.
    private bool TryWriteAll(PreparedStatements writer, List<Waiting> group)
    {
        try
        {
            for (var i = 0; i < group.Count; i++)
            {
                if (writer.Run(group[i].Steps.Where(step => !step.OnlyExplains)) != WriteResult.Done)
                {
                    return false;
                }

                TakeWaiting(group);
            }

            group.ForEach(member => member.Result = WriteResult.Done);
            return true;
        }
        catch (Exception) when (IsInTransaction(writer))
        {
            return false;
        }
    }

    private static bool IsInTransaction(PreparedStatements writer) => raw.sqlite3_get_autocommit(writer.Connection.Handle) == 0;

    // A refusal or a failure undoes only its own member's steps, unless SQLite has ended the transaction, as a full disk can make it.
    private static void Write(PreparedStatements writer, Waiting member)
    {
        writer.Run(s_mark);
        try
        {
            member.Result = writer.Run(member.Steps);
        }
        catch (Exception fault) when (IsInTransaction(writer))
        {
            member.SetException(fault);
        }

        if (member.Result != WriteResult.Done)
        {
            writer.Run(s_undo);
        }

        writer.Run(s_keep);
    }

    private PreparedStatements Open()
    {
        // What a savepoint must remember would otherwise go to a temporary file, which a read-only container has no place for.
        var connection = _database.Connect();
        raw.sqlite3_exec(connection.Handle, "PRAGMA temp_store = MEMORY");
        return new PreparedStatements(connection);
    }

    // The connection goes back to a pool, which knows nothing of a transaction begun in SQL. With none open, this fails harmlessly.
    private void Close()
    {
        if (_writer is { Connection: var connection })
        {
            raw.sqlite3_exec(connection.Handle, "ROLLBACK");
            raw.sqlite3_exec(connection.Handle, "PRAGMA temp_store = DEFAULT");
            _writer.Dispose();
            connection.Dispose();
            _writer = null;
        }
    }

    private void TakeWaiting(List<Waiting> group)
    {
        while (group.Count < MaxGroup && _queue.TryTake(out var next))
        {
            group.Add(next);
        }
    }

    private sealed class Waiting(IReadOnlyList<Sql> steps)
        : TaskCompletionSource<WriteResult>(TaskCreationOptions.RunContinuationsAsynchronously)
    {
        public IReadOnlyList<Sql> Steps => steps;

        /// <summary>None if it failed.</summary>
        public WriteResult? Result { get; set; }
    }
}
