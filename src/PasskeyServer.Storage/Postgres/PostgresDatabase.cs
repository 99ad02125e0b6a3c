using System.Data;
using System.Data.Common;
using Microsoft.EntityFrameworkCore;
using Npgsql;

namespace PasskeyServer.Storage.Postgres;

internal sealed class PostgresDatabase : Database
{
    // Any number will do, as long as every version uses the same. This one spells "passkeys".
    private const string TakeSetupLock = "SELECT pg_advisory_xact_lock(x'706173736b657973'::bigint)";

    // If this machine vanishes in mid-transaction, PostgreSQL would otherwise keep that user's rows locked for hours.
    private const string EndIfAbandoned = "SET LOCAL idle_in_transaction_session_timeout = '10s'";

    // Short waits turn a silent database into a prompt 503. What the operator's connection string says wins.
    private const string Defaults =
        "Timeout=3;Command Timeout=4;Cancellation Timeout=-1;Maximum Pool Size=20;Max Auto Prepare=32;Auto Prepare Min Usages=2;"
        + "No Reset On Close=true;GSS Encryption Mode=Disable;Application Name=passkey-server;";

    private readonly NpgsqlDataSource _source;
    private readonly Lazy<DbContextOptions<PostgresDb>> _options;

    public PostgresDatabase(string connectionString)
    {
        var settings = new NpgsqlConnectionStringBuilder(Defaults + connectionString);
        Description = $"PostgreSQL database {settings.Database} on {settings.Host}:{settings.Port}";
        _source = NpgsqlDataSource.Create(settings);
        _options = new(() => new DbContextOptionsBuilder<PostgresDb>()
            .UseNpgsql()
            .UseQueryTrackingBehavior(QueryTrackingBehavior.NoTracking)
            .AddInterceptors(Interceptors)
            .Options);
        SignIns = new PostgresSignInStore(_source);
    }

    public override string Description { get; }

    public override ISignInStore SignIns { get; }

    public override Type ContextType => typeof(PostgresDb);

    public override string HistoryTableCountSql => """SELECT count(to_regclass('"__EFMigrationsHistory"'))""";

    public override async Task<DbConnection> ConnectAsync(CancellationToken cancellation = default)
    {
        var connection = await _source.OpenConnectionAsync(cancellation);
        connection.StateChange += ClearPoolIfBroken;
        return connection;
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
        var connection = await _source.OpenConnectionAsync();
        try
        {
            await connection.BeginTransactionAsync();
            await using var command = new NpgsqlCommand(TakeSetupLock, connection) { CommandTimeout = 0 };
            await command.ExecuteNonQueryAsync();
            return new HeldLock(connection);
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

    public override void Dispose() => _source.Dispose();

    // Npgsql keeps its pool after a timeout. After a silent failover, each connection in it would fail one more request.
    private void ClearPoolIfBroken(object sender, StateChangeEventArgs change)
    {
        if (((NpgsqlConnection)sender).FullState == ConnectionState.Broken)
        {
            _source.Clear();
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
