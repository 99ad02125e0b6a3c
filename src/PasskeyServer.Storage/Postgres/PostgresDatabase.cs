using System.Data.Common;
using Microsoft.EntityFrameworkCore;
using Npgsql;

namespace PasskeyServer.Storage.Postgres;

internal sealed class PostgresDatabase : Database
{
    // Any number will do, as long as every version uses the same. This one spells "passkeys".
    private const string TakeSetupLock = "SELECT pg_try_advisory_xact_lock(x'706173736b657973'::bigint)";

    // The update finds a standby, a read-only database and a missing grant. The rows after it overflow work_mem into a temporary file
    // beside the tables, which a full disk refuses. Unlike a real write, that leaves no dead rows, and adds nothing to the log.
    private const string WriteProbe = """
        UPDATE facts SET value = value WHERE false;
        SELECT set_config('work_mem', '64kB', true), set_config('temp_tablespaces', '', true);
        SELECT count(*) FROM unnest(array_fill(repeat('x', 1000), ARRAY[200]))
        """;

    private static readonly string s_detectLostClient = $"SELECT {PostgresStatements.DetectLostClient(forTransaction: true)}";

    // If this process hangs or vanishes in mid-transaction, PostgreSQL would otherwise keep that user's rows locked for hours.
    private static readonly Sql[] s_transactionSettings =
        [new($"{s_detectLostClient}, set_config('idle_in_transaction_session_timeout', '10s', true)")];

    private static readonly TimeSpan s_lockPoll = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan s_patience = TimeSpan.FromMilliseconds(20);

    private readonly PostgresConnections _connections;
    private readonly SharedTrips<PostgresQuery> _reads;
    private readonly SharedTrips<IReadOnlyList<Sql>> _writes;
    private readonly Lazy<DbContextOptions<PostgresDb>> _options;

    public PostgresDatabase(string connectionString, TimeProvider? clock = null)
        : base(clock)
    {
        _connections = new PostgresConnections(connectionString);
        _reads = new(_connections, s_patience, PostgresStatements.ReadAsync);
        _writes = new(_connections, s_patience, (connection, writes) => connection.CommitAsync(SchemaGuard, writes));
        _options = new(() => NewOptions<PostgresDb>().UseNpgsql().Options);
    }

    public override string Description => _connections.Description;

    public override string Remedy => "Check database_url, and that PostgreSQL is up, has room on its disk and takes writes.";

    public override Type ContextType => typeof(PostgresDb);

    public override string HistoryTableCountSql => """SELECT count(to_regclass('"__EFMigrationsHistory"'))""";

    protected override IReadOnlyList<Sql> TransactionSettings => s_transactionSettings;

    public override async Task<DbConnection> ConnectAsync(CancellationToken cancellation = default) =>
        await _connections.OpenAsync(cancellation);

    public override async Task<PasskeyDb> OpenAsync()
    {
        var db = new PostgresDb(_options.Value);
        db.Database.SetDbConnection(await ConnectAsync(), contextOwnsConnection: true);
        return db;
    }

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
                    await connection.ScalarAsync(s_detectLostClient);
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

        // For the whole connection, since EF Core begins the transactions itself.
        await db.Database.GetDbConnection().ScalarAsync($"SELECT {PostgresStatements.DetectLostClient(forTransaction: false)}");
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

    protected override async Task ProbeWriteAsync()
    {
        try
        {
            await using var connection = await ConnectAsync();
            await connection.ScalarAsync(WriteProbe);
        }
        catch (PostgresException fault) when (fault.SqlState == PostgresErrorCodes.ReadOnlySqlTransaction)
        {
            // After a failover these connections lead to the standby, and new ones may lead to the primary.
            _connections.Clear();
            throw;
        }
        catch (PostgresException fault) when (fault.SqlState == PostgresErrorCodes.ConfigurationLimitExceeded)
        {
            // temp_file_limit forbids the probe's file, which says nothing against real writes.
        }
    }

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
