using PasskeyServer.Storage;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Features.Status;

public sealed class ReadinessTests
{
    [Fact]
    public async Task A_file_that_can_only_be_read_is_named_by_the_start_and_fails_doctor()
    {
        using var here = new Workplace().Set($"listen=http://localhost:{Machine.FreePort()}");
        (await here.RunAsync("keys", "reset")).EnsureSuccess();
        (await here.RunAsync("users", "invite", "ada")).EnsureSuccess();

        // Permissions do not bind root. SQLite also opens a file read-only whose header asks for a later writer.
        var bytes = File.ReadAllBytes(here["data/passkeys.db"]);
        bytes[18] = 3;
        File.WriteAllBytes(here["data/passkeys.db"], bytes);
        var doctor = await here.RunAsync("doctor");

        Assert.Equal(1, doctor.ExitCode);
        Assert.Matches("fail +database .*passkeys.db.*readonly", doctor.Output);
        var start = await here.RunAsync("serve");
        Assert.Equal(1, start.ExitCode);
        Assert.Contains(here["data/passkeys.db"], start.Error);
        Assert.Contains("ada", (await here.RunAsync("users", "list")).EnsureSuccess().Output);
    }

    [Fact]
    public async Task A_PostgreSQL_that_turns_read_only_is_not_ready_until_it_takes_writes_again()
    {
        var url = await PostgresServer.CreateDatabaseAsync();
        var (name, maintenance) = (url.Split('/')[^1], $"{url[..url.LastIndexOf('/')]}/postgres");
        await using var server = await TestServer.StartAsync(
            Store.Sqlite, ("database_url", $"{url}?timeout=60&command_timeout=60&pooling=false"), ("secret_key", new string('k', 32)));

        await PostgresServer.ExecuteAsync(maintenance, $"ALTER DATABASE {name} SET default_transaction_read_only = on");

        (await server.Api.GetAsync("/health/ready")).IsRefused(503, "unavailable");
        Assert.Matches("fail +database .*read-only", (await server.RunAsync("doctor")).Output);
        await PostgresServer.ExecuteAsync(maintenance, $"ALTER DATABASE {name} RESET default_transaction_read_only");
        (await server.Api.GetAsync("/health/ready")).Is(200);
    }

    [Fact]
    public async Task Probes_beside_sign_ups_change_nothing_and_fail_nothing()
    {
        await using var server = await TestServer.StartAsync();
        var probes = Enumerable.Range(0, 40).Select(async _ => (await server.Api.GetAsync("/health/ready")).Is(200));

        await Task.WhenAll([.. probes, .. Enumerable.Range(0, 4).Select(_ => (Task)Person.RegisteredAsync(server.Api))]);

        await using var connection = await server.Database.ConnectAsync(TestContext.Current.CancellationToken);
        Assert.Equal(0L, await connection.ScalarAsync("PRAGMA freelist_count", TestContext.Current.CancellationToken));
    }
}
