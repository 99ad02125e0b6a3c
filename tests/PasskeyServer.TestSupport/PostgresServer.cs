using Npgsql;
using PasskeyServer.Platform.Settings;
using Testcontainers.PostgreSql;

namespace PasskeyServer.TestSupport;

/// <summary>The PostgreSQL that all tests in this process share: a container where Docker answers, else a local cluster.</summary>
internal static class PostgresServer
{
    private static readonly Lazy<Task<string>> s_url = new(() => Task.Run(StartAsync));

    /// <summary>The <c>database_url</c> of a new, empty database. Skips the test where there is no PostgreSQL to be had.</summary>
    public static async Task<string> CreateDatabaseAsync() => await CreateDatabaseAsync(await s_url.Value);

    public static async Task<string> CreateDatabaseAsync(string serverUrl, string template = "template1")
    {
        var name = $"test_{Guid.NewGuid():N}";
        await ExecuteAsync(serverUrl, $"CREATE DATABASE {name} TEMPLATE {template}");
        return $"{serverUrl[..serverUrl.LastIndexOf('/')]}/{name}";
    }

    public static async Task<string> CopyDatabaseAsync(string url) => await CreateDatabaseAsync(await s_url.Value, NameIn(url));

    /// <summary>Hundreds of databases, left for the end of the process, take longer to delete than xUnit waits.</summary>
    public static async Task DropDatabaseAsync(string url) =>
        await ExecuteAsync(await s_url.Value, $"DROP DATABASE {NameIn(url)} WITH (FORCE)");

    public static async Task ExecuteAsync(string serverUrl, string sql)
    {
        await using var connection = new NpgsqlConnection(DatabaseUrl.ToConnectionString($"{serverUrl}?pooling=false&timeout=120"));
        await connection.OpenAsync();
        await using var command = new NpgsqlCommand(sql, connection) { CommandTimeout = 120 };
        await command.ExecuteNonQueryAsync();
    }

    private static string NameIn(string url) => url[(url.LastIndexOf('/') + 1)..];

    private static async Task<string> StartAsync()
    {
        if (Machine.FindProgram("docker") is { } docker && (await Machine.RunAsync(docker, "info")).ExitCode == 0)
        {
            // Testcontainers removes the container when this process ends.
            var password = Guid.NewGuid().ToString("N");
            var container =
                new PostgreSqlBuilder("postgres:17-alpine").WithPassword(password).WithCommand("-c", "max_connections=300").Build();
            await container.StartAsync();
            var port = container.GetMappedPublicPort(PostgreSqlBuilder.PostgreSqlPort);
            return $"postgres://postgres:{password}@{container.Hostname}:{port}/postgres";
        }

        if (PostgresCluster.Binaries is null)
        {
            Machine.Lacks("PostgreSQL needs Docker or its own binaries (initdb, pg_ctl), and neither is here. tests/run installs them.");
        }

        var cluster = await PostgresCluster.CreateAsync(durable: false);
        AppDomain.CurrentDomain.ProcessExit += (_, _) => cluster.DisposeAsync().AsTask().GetAwaiter().GetResult();
        return cluster.Url;
    }
}
