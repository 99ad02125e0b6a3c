using PasskeyServer.Platform.Settings;
using PasskeyServer.Storage;
using PasskeyServer.Storage.Sqlite;

namespace PasskeyServer.TestSupport;

/// <summary>Copies of an empty database with today's schema, since migrating each test's own would take much of the run.</summary>
internal static class MigratedDatabases
{
    private static readonly Lazy<Task<byte[]>> s_sqlite = new(() => Task.Run(MigrateSqliteAsync));
    private static readonly Lazy<Task<string>> s_postgres = new(() => Task.Run(MigratePostgresAsync));

    public static async Task CopySqliteToAsync(string dataDir)
    {
        PrivateFiles.CreateDirectory(dataDir);
        await using var file = PrivateFiles.Open(Path.Combine(dataDir, SqliteDatabase.FileName), FileMode.CreateNew);
        await file.WriteAsync(await s_sqlite.Value);
    }

    /// <summary>Gives the copy's <c>database_url</c>.</summary>
    public static async Task<string> CopyPostgresAsync() => await PostgresServer.CopyDatabaseAsync(await s_postgres.Value);

    private static async Task<byte[]> MigrateSqliteAsync()
    {
        using var place = new Workplace();
        using (var database = Database.Create(place.Folder, postgresConnection: null))
        {
            await database.MigrateAsync();
            await database.ScrubAsync();
        }

        return await File.ReadAllBytesAsync(place[SqliteDatabase.FileName]);
    }

    private static async Task<string> MigratePostgresAsync()
    {
        var url = await PostgresServer.CreateDatabaseAsync();
        using var database = Database.Create("", DatabaseUrl.ToConnectionString($"{url}?timeout=60&command_timeout=60"));
        await database.MigrateAsync();
        return url;
    }
}
