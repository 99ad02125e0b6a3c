using System.Data.Common;
using Microsoft.EntityFrameworkCore;
using Npgsql;

namespace PasskeyServer.Storage.Postgres;

internal sealed class PostgresDatabase : Database
{
    // Any number will do, as long as every version uses the same. This one spells "passkeys".
    private const string TakeSetupLock = "SELECT pg_try_advisory_xact_lock(x'706173736b657973'::bigint)";

    // If this machine vanishes in mid-transaction, PostgreSQL would otherwise keep that user's rows locked for hours.
    private const string EndIfAbandoned = "SET LOCAL idle_in_transaction_session_timeout = '10s'";

    private static readonly TimeSpan s_lockPoll = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan s_patience = TimeSpan.FromMilliseconds(20);

    private readonly PostgresConnections _connections;
    private readonly SharedTrips<PostgresQuery> _reads;
    private readonly SharedTrips<IReadOnlyList<Sql>> _writes;
    private readonly Lazy<DbContextOptions<PostgresDb>> _options;

    public PostgresDatabase(string connectionString)
    {
        _connections = new PostgresConnections(connectionString);
        _reads = new(_connections, s_patience, PostgresStatements.ReadAsync);
        _writes = new(_connections, s_patience, PostgresStatements.CommitAsync);
        _options = new(() => NewOptions<PostgresDb>().UseNpgsql().Options);
    }

    public override string Description => _connections.Description;

    public override Type ContextType => typeof(PostgresDb);

    public override string HistoryTableCountSql => """SELECT count(to_regclass('"__EFMigrationsHistory"'))""";

    public override async Task<DbConnection> ConnectAsync(CancellationToken cancellation = default) =>
        await _connections.OpenAsync(cancellation);

    public override async Task PingAsync(CancellationToken cancellation = default)
    {
        try
        {
            await using var connection = await ConnectAsync(cancellation);
            await connection.ScalarAsync("UPDATE facts SET value = value WHERE false", cancellation);
        }
        catch (PostgresException fault) when (fault.SqlState == PostgresErrorCodes.ReadOnlySqlTransaction)
        {
            // After a failover these connections lead to the standby, and new ones may lead to the primary.
            _connections.Clear();
            throw;
        }
    }

    public override async Task<PasskeyDb> OpenAsync()
    {
        var db = new PostgresDb(_options.Value);
        db.Database.SetDbConnection(await ConnectAsync(), contextOwnsConnection: true);
        return db;
    }

    public override Task<WriteResult> WriteAsync(Func<PasskeyDb, Task<WriteResult>> write) => base.WriteAsync(async db =>
    {
        await db.Database.GetDbConnection().ScalarAsync(EndIfAbandoned);
        return await write(db);
    });

    public override async Task<IAsyncDisposable> LockForSetupAsync()
    {
        // The lock lasts as long as the transaction, which closing the connection ends. That also holds behind a pooling proxy.
        var connection = await _connections.OpenAsync();
        try
        {
            // Waiting inside PostgreSQL would tie up a pooler's connections, of which the holder needs one more.
            while (true)
            {
                var transaction = await connection.BeginTransactionAsync();
                if (await connection.ScalarAsync(TakeSetupLock) is true)
                {
                    return new HeldLock(connection);
                }

                await transaction.DisposeAsync();
                await Task.Delay(s_lockPoll);
            }
        }
        catch
        {
            await connection.DisposeAsync();
            throw;
        }
    }

    public override async Task ApplyMigrationsAsync()
    {
        await using var db = await OpenAsync();
        db.Database.SetCommandTimeout(0);
        await db.Database.MigrateAsync();
    }

    public override void Dispose() => _connections.Dispose();

    protected override async ValueTask<List<T>> RunQueryAsync<T>(Sql query, Func<Row, T> read)
    {
        var asked = new PostgresQuery<T>(query, read);
        await _reads.JoinAsync(asked);
        return asked.Rows;
    }

    protected override Task<WriteResult> RunStepsAsync(IReadOnlyList<Sql> steps) => _writes.JoinAsync(steps);

    private sealed class HeldLock(NpgsqlConnection connection) : IAsyncDisposable
    {
        public async ValueTask DisposeAsync()
        {
            await using (connection)
            {
                // Npgsql would put off its own rollback until the connection is next used.
                await connection.ScalarAsync("ROLLBACK");
            }
        }
    }
}
