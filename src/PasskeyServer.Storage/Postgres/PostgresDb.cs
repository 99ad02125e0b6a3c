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

    protected override bool IsUniqueViolation(Exception? exception) =>
        exception is PostgresException { SqlState: PostgresErrorCodes.UniqueViolation };

    // Byte order, as on SQLite: an index then serves a prefix search, and survives an upgrade of the system's locales.
    protected override void ConfigureConventions(ModelConfigurationBuilder configurationBuilder) =>
        configurationBuilder.Properties<string>().UseCollation("C");
}
