using System.Data.Common;
using System.Reflection;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Migrations;

namespace PasskeyServer.Storage;

/// <param name="Pending">Migrations that this version has and the database lacks.</param>
/// <param name="Unknown">Migrations that the database has and this version lacks: a newer version made them.</param>
internal sealed record SchemaStatus(IReadOnlyList<string> Pending, IReadOnlyList<string> Unknown);

/// <param name="unknown">The migrations that this version lacks, if they have been read.</param>
internal sealed class NewerSchemaException(string description, IReadOnlyList<string> unknown) : DbException(
    $"The database ({description}) was upgraded by a newer version of Passkey Server"
    + (unknown is [.., var newest] ? $" (migration {newest}), and was left untouched. " : ", so this one has stopped using it. ")
    + "Run that version or a later one, or restore a backup from before the upgrade.");

internal static class Schema
{
    public static async Task<SchemaStatus> SchemaStatusAsync(this Database database)
    {
        var hasHistory = (await database.QueryAsync(database.HistoryTableCountSql, row => row.GetInt64(0)))[0] > 0;
        var applied = hasHistory
            ? await database.QueryAsync("""SELECT "MigrationId" FROM "__EFMigrationsHistory" ORDER BY 1""", row => row.GetString(0))
            : [];
        var known = KnownMigrations(database.ContextType);
        return new SchemaStatus([.. known.Except(applied)], [.. applied.Except(known)]);
    }

    /// <summary>Brings the schema up to date, and gives the names of the migrations that it applied.</summary>
    /// <exception cref="NewerSchemaException">The database is from a newer version.</exception>
    public static async Task<IReadOnlyList<string>> MigrateAsync(this Database database)
    {
        await using var turn = await database.LockForSetupAsync();
        var status = await database.SchemaStatusAsync();
        if (status.Unknown.Count > 0)
        {
            throw new NewerSchemaException(database.Description, status.Unknown);
        }

        if (status.Pending.Count > 0)
        {
            await database.ApplyMigrationsAsync();
        }

        return status.Pending;
    }

    public static List<string> KnownMigrations(Type context) =>
    [
        .. context.Assembly.GetTypes()
            .Where(type => type.IsSubclassOf(typeof(Migration)) && type.GetCustomAttribute<DbContextAttribute>()?.ContextType == context)
            .Select(type => type.GetCustomAttribute<MigrationAttribute>()!.Id)
            .Order(StringComparer.Ordinal),
    ];
}
