using Microsoft.EntityFrameworkCore;
using Npgsql;

namespace PasskeyServer.Storage.Postgres;

internal sealed class PostgresDb(DbContextOptions<PostgresDb> options) : PasskeyDb(options)
{
    /// <summary>For <c>dotnet ef</c>, which needs the model and no database.</summary>
    public PostgresDb()
        : this(new DbContextOptionsBuilder<PostgresDb>().UseNpgsql().Options)
    {
    }

    public override Task<WriteResult> RunAsync(params IReadOnlyList<Sql> steps) =>
        steps.Count == 0 ? Task.FromResult(WriteResult.Done) : ((NpgsqlConnection)Database.GetDbConnection()).RunAsync(steps);

    // Less than the second after which PostgreSQL looks for a deadlock.
    public override Task GiveWayAsync() => Database.GetDbConnection().ScalarAsync("SET LOCAL lock_timeout = '500ms'");

    // A transaction has this lock from before it draws an event's id until it ends. Its own id may come only after the event's.
    public override Task<List<string>> ListEventWritersAsync() => Database.SqlQuery<string>($"""
        SELECT virtualtransaction FROM pg_locks
        WHERE relation = 'events'::regclass AND mode = 'RowExclusiveLock'
          AND database = (SELECT oid FROM pg_database WHERE datname = current_database())
        """).ToListAsync();

    // Far more ids than are drawn in the seconds that a transaction is given.
    public override Task<List<long>> ListMissingEventIdsAsync(long below) => Database.SqlQuery<long>($"""
        SELECT n FROM generate_series({Math.Max(1, below - 100_000)}, {below}) n WHERE NOT EXISTS (SELECT FROM events WHERE id = n)
        """).ToListAsync();

    protected override bool IsUniqueViolation(Exception? exception) =>
        exception is PostgresException { SqlState: PostgresErrorCodes.UniqueViolation };

    // Byte order, as on SQLite: an index then serves a prefix search, and survives an upgrade of the system's locales.
    protected override void ConfigureConventions(ModelConfigurationBuilder configurationBuilder) =>
        configurationBuilder.Properties<string>().UseCollation("C");
}
