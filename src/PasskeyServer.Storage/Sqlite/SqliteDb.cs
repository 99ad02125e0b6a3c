using System.Data.Common;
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

    public override DbParameter Parameter(string name, object value) => new SqliteParameter("@" + name, SqliteValues.From(value));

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
