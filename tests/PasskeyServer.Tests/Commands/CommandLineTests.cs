using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Commands;

public sealed class CommandLineTests : IDisposable
{
    private readonly Workplace _here = new();

    [Fact]
    public async Task Help_lists_the_commands_even_when_the_configuration_is_wrong()
    {
        var help = (await _here.Set("rp_id=10.0.0.1").RunAsync("--help")).EnsureSuccess().Output;

        Assert.All(["serve", "cert", "config", "doctor", "health", "migrate"], name => Assert.Matches($@"\n  {name}\b", help));
    }

    [Theory]
    [InlineData(@"Usage:\s+passkey-server \[command\]", "--help")]
    [InlineData(@"Usage:\s+passkey-server users invite <", "users", "invite", "-h")]
    [InlineData(@"^\d+\.\d+\.\d+", "--version")]
    public async Task The_command_gives_its_name_and_version(string expected, params string[] arguments) =>
        Assert.Matches(expected, (await _here.RunAsync(arguments)).EnsureSuccess().Output);

    [Theory]
    [InlineData("docter")]
    [InlineData("serve", "--port", "80")]
    [InlineData("config", "--secrets-dir")]
    public async Task Wrong_usage_exits_2(params string[] arguments)
    {
        var run = await _here.RunAsync(arguments);

        Assert.Equal(2, run.ExitCode);
        Assert.Contains("--help", run.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Health_fails_where_nothing_listens()
    {
        var health = await _here.Set($"listen=http://*:{Machine.FreePort()}").RunAsync("health");

        Assert.Equal(1, health.ExitCode);
        Assert.StartsWith("Not ready: nothing answers at http://127.0.0.1:", health.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_database_that_is_down_fails_a_command_in_plain_words()
    {
        _here.Set($"database_url=postgres://me:hunter2@127.0.0.1:{Machine.FreePort()}/db", $"secret_key={new string('k', 32)}");

        var migrate = await _here.RunAsync("migrate");

        Assert.Equal(1, migrate.ExitCode);
        Assert.StartsWith("The database cannot be used", migrate.Error, StringComparison.Ordinal);
        Assert.DoesNotContain("hunter2", migrate.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Commands_beside_a_busy_SQLite_server_never_find_it_locked()
    {
        await using var server = await TestServer.StartAsync();
        var writers = Enumerable.Range(0, 32).Select(async _ => (await (await Person.RegisteredAsync(server.Api)).LogInAsync()).Status);
        var commands =
            Enumerable.Range(0, 4).Select(_ => Task.Run(async () => (await server.RunAsync("migrate", "--change-rp-id")).ExitCode));

        var outcomes = await Task.WhenAll(writers.Concat(commands));

        Assert.Equal([.. Enumerable.Repeat(200, 32), 0, 0, 0, 0], outcomes);
    }

    public void Dispose() => _here.Dispose();
}
