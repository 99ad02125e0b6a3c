using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Storage.ValueConversion;
using SQLitePCL;

namespace PasskeyServer.Storage.Sqlite;

internal sealed class SqliteDb(DbContextOptions<SqliteDb> options) : PasskeyDb(options)
{
    /// <summary>For <c>dotnet ef</c>, which needs the model and no database.</summary>
    public SqliteDb()
        : this(new DbContextOptionsBuilder<SqliteDb>().UseSqlite().Options)
    {
    }

    public override Task<WriteResult> RunAsync(params IReadOnlyList<Sql> steps)
    {
        using var statements = new PreparedStatements((SqliteConnection)Database.GetDbConnection());
        return Task.FromResult(statements.Run(steps));
    }

    protected override bool IsUniqueViolation(Exception? exception) =>
        exception is SqliteException { SqliteExtendedErrorCode: raw.SQLITE_CONSTRAINT_UNIQUE or raw.SQLITE_CONSTRAINT_PRIMARYKEY };

    protected override void ConfigureConventions(ModelConfigurationBuilder configurationBuilder)
    {
        configurationBuilder.Properties<Guid>().HaveConversion<IdConverter>();
        configurationBuilder.Properties<DateTime>().HaveConversion<TimeConverter>();
    }

    private sealed class IdConverter() : ValueConverter<Guid, byte[]>(id => SqliteValues.FromId(id), stored => SqliteValues.ToId(stored));

    private sealed class TimeConverter()
        : ValueConverter<DateTime, long>(time => SqliteValues.FromTime(time), stored => SqliteValues.ToTime(stored));
}
