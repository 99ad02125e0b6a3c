using Npgsql;
using PasskeyServer.Settings;
using Testcontainers.PostgreSql;

namespace PasskeyServer.TestSupport;

/// <summary>The PostgreSQL that all tests in this process share: a container where Docker answers, else a local cluster.</summary>
internal static class PostgresServer
{
    private static readonly Lazy<Task<string>> s_url = new(() => Task.Run(StartAsync));

    /// <summary>The <c>database_url</c> of a new, empty database. Skips the test where there is no PostgreSQL to be had.</summary>
    public static async Task<string> CreateDatabaseAsync() => await CreateDatabaseAsync(await s_url.Value);

    public static async Task<string> CreateDatabaseAsync(string serverUrl)
    {
        var name = $"test_{Guid.NewGuid():N}";
        await using var connection = new NpgsqlConnection(DatabaseUrl.ToConnectionString($"{serverUrl}?pooling=false&timeout=120"));
        await connection.OpenAsync();
        await using var create = new NpgsqlCommand($"CREATE DATABASE {name}", connection) { CommandTimeout = 120 };
        await create.ExecuteNonQueryAsync();
        return $"{serverUrl[..serverUrl.LastIndexOf('/')]}/{name}";
    }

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
