using System.Globalization;
using System.Security.Cryptography;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Storage;
using PasskeyServer.TestSupport;

namespace PasskeyServer.ProcessTests.Faults;

/// <summary>Sets servers up for load from one address, and looks into their databases.</summary>
internal static class Servers
{
    public const string Register = "/v1/register/verify";
    public const string Login = "/v1/login/verify";
    public const string Patient = "?timeout=60&command_timeout=60";

    /// <summary>Not started yet.</summary>
    public static async Task<ServerProcess> OnAsync(Store store) =>
        On(store == Store.Postgres ? await PatientDatabaseAsync() : null);

    /// <summary>The URL of a new database with long timeouts, so that a busy machine is not mistaken for an outage.</summary>
    public static async Task<string> PatientDatabaseAsync() => await PostgresServer.CreateDatabaseAsync() + Patient;

    /// <summary>Not started yet. With no URL it uses SQLite.</summary>
    /// <param name="program">What to run in place of <c>dotnet</c> with the published assembly.</param>
    public static ServerProcess On(string? databaseUrl, string[]? program = null)
    {
        var server = new ServerProcess(("rate_limit_per_minute", "0")) { Program = program };
        if (databaseUrl is not null)
        {
            server.Variables["database_url"] = databaseUrl;
            server.Variables["secret_key"] = "a secret that all these test servers share";
        }

        return server;
    }

    /// <summary>The published server's command, started by another program.</summary>
    public static async Task<string[]> UnderAsync(params string[] wrapper) =>
        [.. wrapper, "dotnet", Path.Combine(await PublishedServer.FolderAsync(), "PasskeyServer.dll")];

    public static ApiClient Api(this ServerProcess server) => new(server.Url);

    public static Database OpenDatabase(this ServerProcess server) => Database.Create(
        Path.Combine(server.Folder, "data"),
        server.Variables.TryGetValue("database_url", out var url) ? DatabaseUrl.ToConnectionString(url) : null);

    public static async Task<string?> ValueAsync(this Database database, string sql)
    {
        await using var connection = await database.ConnectAsync();
        return Convert.ToString(await connection.ScalarAsync(sql), CultureInfo.InvariantCulture);
    }

    public static async Task<int> CountAsync(this Database database, string rows) =>
        int.Parse((await database.ValueAsync($"SELECT count(*) FROM {rows}"))!, CultureInfo.InvariantCulture);

    /// <summary>Changes with any write: a hash of SQLite's files, or of each PostgreSQL row with the transaction that wrote it.</summary>
    public static async Task<string> FingerprintAsync(this ServerProcess server)
    {
        if (!server.Variables.ContainsKey("database_url"))
        {
            var files = Directory.GetFiles(Path.Combine(server.Folder, "data"), "passkeys.db*").Order();
            return string.Join(' ', files.Where(file => Path.GetExtension(file) is ".db" or ".db-wal")
                .Select(File.ReadAllBytes)
                .Where(bytes => bytes.Length > 0)
                .Select(bytes => Convert.ToHexString(SHA256.HashData(bytes))));
        }

        using var database = server.OpenDatabase();
        return (await database.ValueAsync("""
            SELECT string_agg(tablename || ' ' || md5(query_to_xml(format('SELECT xmin, * FROM %I', tablename), true, false, '')::text), ' '
                              ORDER BY tablename)
            FROM pg_tables WHERE schemaname = 'public'
            """))!;
    }

    public static Task BecomesReadyAsync(this ServerProcess server) => Eventually.TrueAsync(
        async () => (await server.Api().GetAsync("/health/ready")).Status == 200, () => $"The server did not recover:\n{server.Log}");

    public static void IsUnavailable(this Answer answer)
    {
        answer.IsRefused(503, "unavailable");
        Assert.InRange(int.Parse(answer.Header("Retry-After")!, CultureInfo.InvariantCulture), 1, 60);
    }
}
