using PasskeyServer.Storage;
using PasskeyServer.Tests.Domain.WebAuthn;
using PasskeyServer.Tests.Features.Transfer;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Storage;

/// <summary>PostgreSQL as hosted services offer it: behind a pooler, and under TLS.</summary>
public sealed class HostedPostgresTests : IDisposable
{
    // Many tests share two busy cores.
    private const string Patient = "timeout=60&command_timeout=60";
    private const string SecretKey = "a-secret-key-for-tests-0123456789abcdef";

    private readonly Workplace _here = new Workplace().Set($"secret_key={SecretKey}");

    [Fact]
    public async Task Behind_PgBouncer_in_transaction_mode_everything_works_with_no_setting()
    {
        await using var pooler = await PgBouncer.StartAsync(await PostgresServer.CreateDatabaseAsync());
        await using var server =
            await TestServer.CreateAsync(Store.Sqlite, ("database_url", $"{pooler.Url}?{Patient}"), ("secret_key", SecretKey));

        // More instances start together than the pooler has connections.
        var migrations = await Task.WhenAll(Enumerable.Range(0, 3).Select(_ => Task.Run(() => server.RunAsync("migrate"))));
        Assert.All(migrations, run => Assert.True(run.ExitCode == 0, run.Error));
        Assert.Single(migrations, run => run.Output.StartsWith("Applied", StringComparison.Ordinal));

        await server.RestartAsync();
        await Task.WhenAll(Enumerable.Range(0, 6).Select(async _ =>
        {
            var person = await Person.RegisteredAsync(server.Api);
            (await person.LogInAsync()).Is(200);
            (await person.LogInAsync()).Is(200);
            (await person.Api.GetAsync("/v1/me")).Is(200);
        }));
        var newcomer = new Newcomer(server);
        (await server.ImportAsync(server.Save(Newcomer.CsvHeader, newcomer.CsvRow))).Adds(users: 1, passkeys: 1);
        await newcomer.SignsInAsync();
        Assert.Contains(newcomer.Username, File.ReadAllText(await server.ExportAsync()));
        (await server.Api.GetAsync("/health/ready")).Is(200);
    }

    [Fact]
    public async Task With_no_pooler_statements_are_still_prepared()
    {
        var url = $"{await PostgresServer.CreateDatabaseAsync()}?{Patient}";
        using var database = Database.Create("", _here.Set($"database_url={url}").Load().CurrentValue.Storage.PostgresConnection);
        await using var connection = await database.ConnectAsync(TestContext.Current.CancellationToken);
        Task<object?> CountAsync() => connection.ScalarAsync("SELECT count(*) FROM pg_prepared_statements");

        await CountAsync();

        Assert.Equal(1L, await CountAsync());
    }

    [Fact]
    public async Task The_schema_that_a_url_names_gets_the_tables()
    {
        var url = await PostgresServer.CreateDatabaseAsync();
        await PostgresServer.ExecuteAsync(url, "CREATE SCHEMA keys");

        (await _here.Set($"database_url={url}?schema=keys&{Patient}").RunAsync("users", "invite", "ada")).EnsureSuccess();

        await PostgresServer.ExecuteAsync(url, "SELECT 1 / count(*) FROM keys.users");
        Assert.StartsWith("Up to date", (await _here.RunAsync("migrate")).Output);
    }

    [Fact]
    public async Task Of_several_hosts_the_one_that_is_up_serves()
    {
        var url = (await PostgresServer.CreateDatabaseAsync()).Replace("@", $"@127.0.0.1:{Machine.FreePort()},");
        await using var server = await TestServer.StartAsync(
            Store.Sqlite, ("database_url", $"{url}?target_session_attrs=read-write&{Patient}"), ("secret_key", SecretKey));

        (await (await Person.RegisteredAsync(server.Api)).LogInAsync()).Is(200);
    }

    [Fact]
    public async Task The_authority_that_a_url_names_is_the_only_one_trusted()
    {
        var authority = TestAuthority.Root();
        await using var cluster = await PostgresCluster.CreateAsync(durable: false, authority.Signer("localhost"));
        _here.Write("right.pem", $"{TestAuthority.Root("Other region").ExportCertificatePem()}\n{authority.ExportCertificatePem()}");
        _here.Write("wrong.pem", TestAuthority.Root().ExportCertificatePem());
        Task<ProcessResult> ConnectAsync(string query) => _here.Set($"database_url={cluster.Url}?{query}&{Patient}").RunAsync("migrate");

        string[] refused =
        [
            "sslmode=require&sslrootcert=wrong.pem", "sslrootcert=wrong.pem", "sslmode=verify-ca&sslrootcert=wrong.pem",
            "sslmode=verify-full&sslrootcert=right.pem", "sslrootcert=system&host=localhost",
        ];
        foreach (var query in refused)
        {
            var run = await ConnectAsync(query);
            Assert.True(run.ExitCode == 1 && run.Error.Contains("sslrootcert"), $"{query}: {run}");
        }

        await using var process = new ServerProcess(("database_url", $"{cluster.Url}?{Patient}"), ("secret_key", SecretKey))
        {
            Environment = { ["PGSSLMODE"] = "require", ["PGSSLROOTCERT"] = _here["wrong.pem"] },
        };
        Assert.Contains("TLS failed", (await process.RunAsync("migrate")).Error);

        (await ConnectAsync("sslmode=require&channel_binding=require&require_auth=scram-sha-256")).EnsureSuccess();
        (await ConnectAsync("sslmode=require&sslrootcert=right.pem")).EnsureSuccess();
        (await ConnectAsync("sslmode=verify-full&sslrootcert=right.pem&host=localhost")).EnsureSuccess();
    }

    [Fact]
    public async Task The_systems_roots_are_the_only_ones_trusted_wherever_they_are_asked_for()
    {
        var authority = TestAuthority.Root();
        await using var cluster = await PostgresCluster.CreateAsync(durable: false, authority.Signer("localhost"));
        _here.Write("authority.pem", authority.ExportCertificatePem());
        async Task<ProcessResult> ConnectAsync(string query, string rootVariable, bool isTrusted)
        {
            await using var process = new ServerProcess(("database_url", $"{cluster.Url}?{query}&{Patient}"), ("secret_key", SecretKey));
            process.Environment["PGSSLROOTCERT"] = rootVariable;
            process.Environment["SSL_CERT_FILE"] = _here[isTrusted ? "authority.pem" : "absent.pem"];
            return await process.RunAsync("migrate");
        }

        Assert.Contains("TLS failed", (await ConnectAsync("host=localhost", "system", isTrusted: false)).Error);
        Assert.Contains("TLS failed", (await ConnectAsync("host=127.0.0.1", "system", isTrusted: true)).Error);
        Assert.Contains(
            "TLS failed", (await ConnectAsync("host=localhost&sslrootcert=system", _here["authority.pem"], isTrusted: false)).Error);
        (await ConnectAsync("host=localhost&sslmode=verify-full", "system", isTrusted: true)).EnsureSuccess();
    }

    public void Dispose() => _here.Dispose();
}
