namespace PasskeyServer.Storage;

/// <summary>
/// Stops a running process from using a database that a newer version has migrated, where it would miss revocations and write rows
/// that break the new rules. Each write checks inside its own transaction. Reads rely on a check of the last <see cref="MaxAge"/>.
/// </summary>
internal sealed class SchemaGuard
{
    public static readonly TimeSpan MaxAge = TimeSpan.FromMilliseconds(100);

    private readonly Database _database;
    private readonly TimeProvider _clock;
    private readonly SingleFlight _check;
    private long _passedAt;

    /// <param name="findsRow">Runs a query without this guard.</param>
    public SchemaGuard(Database database, TimeProvider clock, Func<Sql, Task<bool>> findsRow)
    {
        (_database, _clock) = (database, clock);
        _check = new(async () =>
        {
            var began = clock.GetTimestamp();
            Volatile.Write(ref _passedAt, await findsRow(Step) ? began : throw Fail());
        });
    }

    /// <summary>
    /// The first step of every write. The start has refused unknown migrations, so a count finds a later one. On PostgreSQL a migration
    /// locks this table, so it waits for the writes that have passed this step, and later ones wait for it.
    /// </summary>
    public Sql Step => field ??= new Sql(FormattableString.Invariant(
        $"""SELECT 1 WHERE (SELECT count(*) FROM "__EFMigrationsHistory") <= {Schema.KnownMigrations(_database.ContextType).Count}"""))
        .OrElse(WriteResult.NewerSchema);

    public bool HasPassedRecently => Volatile.Read(ref _passedAt) is not 0 and var passedAt && _clock.GetElapsedTime(passedAt) < MaxAge;

    /// <exception cref="NewerSchemaException">The database is from a newer version.</exception>
    public Task CheckAsync() => _check.RunAsync();

    /// <summary>Passes on the result of a write that began with <see cref="Step"/>, unless that step refused it.</summary>
    public WriteResult ThrowIfRefused(WriteResult result) => result == WriteResult.NewerSchema ? throw Fail() : result;

    /// <summary>The exception for a <see cref="Step"/> that found no row. Reads then stop too.</summary>
    public NewerSchemaException Fail()
    {
        Volatile.Write(ref _passedAt, 0);
        return new NewerSchemaException(_database.Description, unknown: []);
    }
}
