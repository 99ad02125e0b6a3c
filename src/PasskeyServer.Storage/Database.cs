using System.Data.Common;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Diagnostics;
using PasskeyServer.Storage.Postgres;
using PasskeyServer.Storage.Sqlite;

namespace PasskeyServer.Storage;

/// <summary>Connections and transactions, on SQLite or PostgreSQL.</summary>
internal abstract class Database : IDisposable
{
    private readonly SingleFlight _probe;

    protected Database(TimeProvider? clock)
    {
        SchemaGuard = new(this, clock ?? TimeProvider.System, async query => await RunQueryAsync(query, _ => true) is [_]);
        _probe = new(ProbeWriteAsync);
    }

    public SchemaGuard SchemaGuard { get; }

    /// <summary>Where the data is, fit for a log: it holds no password.</summary>
    public abstract string Description { get; }

    /// <summary>What an operator should check when the database cannot be used.</summary>
    public abstract string Remedy { get; }

    public SignInStore SignIns => field ??= new SignInStore(this);

    /// <summary>The context class that this database's migrations belong to.</summary>
    public abstract Type ContextType { get; }

    /// <summary>A query that counts the tables named <c>__EFMigrationsHistory</c>.</summary>
    public abstract string HistoryTableCountSql { get; }

    /// <summary>Lets a test see the SQL that EF Core sends. It counts only before the first use.</summary>
    public IInterceptor[] Interceptors { get; set; } = [];

    /// <summary>Lets a test see the plain SQL.</summary>
    public Action<IReadOnlyList<Sql>>? Watcher { get; set; }

    /// <summary>Lets a test act between a request's guard and its change to an account.</summary>
    public Func<Task> BeforeAccountWrite { get; set; } = () => Task.CompletedTask;

    /// <summary>The statements that each transaction of EF Core begins with.</summary>
    protected virtual IReadOnlyList<Sql> TransactionSettings => [];

    /// <summary>Opens nothing yet.</summary>
    public static Database Create(string dataDir, string? postgresConnection, TimeProvider? clock = null) =>
        postgresConnection is null ? new SqliteDatabase(dataDir, clock) : new PostgresDatabase(postgresConnection, clock);

    /// <summary>The database's own error, if that is what lies behind an exception.</summary>
    public static DbException? FaultBehind(Exception? exception) =>
        exception is null ? null : exception as DbException ?? FaultBehind(exception.InnerException);

    /// <summary>For plain SQL, which spares the start the cost of building EF Core's model.</summary>
    public abstract Task<DbConnection> ConnectAsync(CancellationToken cancellation = default);

    /// <summary>A context that does not track what it reads.</summary>
    public abstract Task<PasskeyDb> OpenAsync();

    /// <summary>Held while migrating and making keys, so that instances which start together take turns. A crash releases it.</summary>
    public abstract Task<IAsyncDisposable> LockForSetupAsync();

    /// <summary>Applies the pending migrations. The caller holds the set-up lock.</summary>
    public abstract Task ApplyMigrationsAsync();

    /// <summary>Removes the copies of deleted rows that the database keeps, as far as a client of it can.</summary>
    /// <returns>False if a long read or a full disk was in the way.</returns>
    public virtual Task<bool> ScrubAsync() => Task.FromResult(true);

    public abstract void Dispose();

    /// <summary>Throws unless the database answers and would take a write, whatever its schema. It changes nothing.</summary>
    public Task PingAsync(CancellationToken cancellation = default) => _probe.RunAsync().WaitAsync(cancellation);

    public async Task<T> ReadAsync<T>(Func<PasskeyDb, Task<T>> read)
    {
        await (SchemaGuard.HasPassedRecently ? Task.CompletedTask : SchemaGuard.CheckAsync());
        await using var db = await OpenAsync();
        return await read(db);
    }

    /// <summary>A read for a busy route, which EF Core's pipeline would cost several times as much.</summary>
    public ValueTask<List<T>> ListAsync<T>(Sql query, Func<Row, T> read)
    {
        Watcher?.Invoke([query]);
        return SchemaGuard.HasPassedRecently ? RunQueryAsync(query, read) : CheckThenQueryAsync(query, read);
    }

    public async Task<T?> FindAsync<T>(Sql query, Func<Row, T> read)
        where T : class => await ListAsync(query, read) is [var found, ..] ? found : null;

    /// <summary>
    /// A write for a busy route: all the steps or none, durably. Writes that arrive together share one commit, and on PostgreSQL
    /// one round trip.
    /// </summary>
    public async Task<WriteResult> CommitAsync(params IReadOnlyList<Sql> steps)
    {
        Watcher?.Invoke(steps);
        return SchemaGuard.ThrowIfRefused(await RunStepsAsync(steps));
    }

    /// <summary>Such a write to an account. It takes no way in away, and if it adds one, it ends with the account's new state.</summary>
    public async Task<WriteResult> CommitAsync(Authority by, Guid userId, params IReadOnlyList<Sql> steps)
    {
        await BeforeAccountWrite();
        return await CommitAsync([.. by.StepsToChange(userId), .. steps]);
    }

    /// <summary>One transaction. If it gives <see cref="WriteResult.Done"/>, what it added is saved and durably committed.</summary>
    public virtual async Task<WriteResult> WriteAsync(Func<PasskeyDb, Task<WriteResult>> write)
    {
        await using var db = await OpenAsync();
        db.Database.AutoSavepointsEnabled = false;
        await using var transaction = await db.Database.BeginTransactionAsync();
        SchemaGuard.ThrowIfRefused(await db.RunAsync([.. TransactionSettings, SchemaGuard.Step]));
        var result = await write(db);
        if (result == WriteResult.Done)
        {
            await db.SaveChangesAsync();
            await transaction.CommitAsync();
        }

        return result;
    }

    /// <summary>Any change to an account or what it holds.</summary>
    public async Task<WriteResult> WriteAsync(Authority by, Guid userId, Func<PasskeyDb, Task<WriteResult>> change)
    {
        await BeforeAccountWrite();
        return await WriteAsync(async db =>
        {
            var result = await db.RunAsync(by.StepsToChange(userId));
            if (result != WriteResult.Done || (result = await change(db)) != WriteResult.Done)
            {
                return result;
            }

            await db.SaveChangesAsync();

            // A change to anyone else leaves the holder, who is an admin and is locked.
            var couldBeLastAdmin = by.MustLeaveAnAdmin && userId == by.HolderId;
            return await db.RunAsync([AccountStates.Restate(userId), .. couldBeLastAdmin ? Admins.OneIsLeft : []]);
        });
    }

    /// <summary>For a change that is about no one account.</summary>
    public Task<WriteResult> WriteAsync(Authority by, Func<PasskeyDb, Task<WriteResult>> change) =>
        by.HolderId is { } holder ? WriteAsync(by, holder, change) : WriteAsync(change);

    /// <summary>One transaction that nothing refuses.</summary>
    public Task ChangeAsync(Func<PasskeyDb, Task> change) => WriteAsync(async db =>
    {
        await change(db);
        return WriteResult.Done;
    });

    public Task InsertAsync(params object[] rows) => ChangeAsync(db => db.AddRangeAsync(rows));

    public Task<int> CountPasskeysAsync() => ReadAsync(db => db.Passkeys.CountAsync());

    // A test compares the model with the migrations. Doing so again before each migration would cost time and memory.
    protected DbContextOptionsBuilder<TDb> NewOptions<TDb>()
        where TDb : PasskeyDb => new DbContextOptionsBuilder<TDb>()
        .UseQueryTrackingBehavior(QueryTrackingBehavior.NoTracking)
        .ConfigureWarnings(warnings => warnings.Ignore(RelationalEventId.PendingModelChangesWarning))
        .AddInterceptors(Interceptors);

    protected abstract ValueTask<List<T>> RunQueryAsync<T>(Sql query, Func<Row, T> read);

    /// <summary>Its transaction begins with <see cref="SchemaGuard.Step"/>.</summary>
    protected abstract Task<WriteResult> RunStepsAsync(IReadOnlyList<Sql> steps);

    protected abstract Task ProbeWriteAsync();

    private async ValueTask<List<T>> CheckThenQueryAsync<T>(Sql query, Func<Row, T> read)
    {
        await SchemaGuard.CheckAsync();
        return await RunQueryAsync(query, read);
    }
}
