using System.Diagnostics;
using PasskeyServer.Storage;
using PasskeyServer.TestSupport;

namespace PasskeyServer.ProcessTests.Faults;

[Collection(nameof(Soak))]
public sealed class OutageTests(OwnCluster own) : IClassFixture<OwnCluster>
{
    [Fact]
    public async Task PostgreSQL_crashes_or_restarts_under_load_and_the_server_recovers_with_nothing_lost()
    {
        var (cluster, rounds, random) = (await own.GetAsync(), Soak.Choose(2, 10), new Random(5));
        await using var server = Servers.On(await cluster.CreateDatabaseAsync() + Servers.Patient);
        await server.StartAsync();
        var ledger = new Ledger(server.Api());

        for (var round = 0; round < rounds; round++)
        {
            await ledger.LoadAsync(random.Next(10, 150), round % 2 == 0 ? cluster.CrashAsync : cluster.StopAsync);
            try
            {
                await IsDownAsync(server.Api());
            }
            finally
            {
                await cluster.StartAsync();
            }

            await server.BecomesReadyAsync();
            await ledger.SettleAsync();
        }

        using var database = server.OpenDatabase();
        await ledger.AuditAsync(database);
        Soak.Report($"{rounds} crashes and restarts of PostgreSQL: {ledger}.");
    }

    [Fact]
    public async Task A_silent_PostgreSQL_gets_503s_and_no_request_fails_once_it_answers_again()
    {
        await using var site = await RelayedServer.CreateAsync(own);
        await site.Server.StartAsync();
        var api = site.Server.Api();
        // Together, so that the pool has many connections to lose.
        var people = await Task.WhenAll(Enumerable.Range(0, 16).Select(_ => Person.RegisteredAsync(api)));

        site.Relay.Silence();
        var clock = Stopwatch.StartNew();
        await IsDownAsync(api);
        var refused = clock.Elapsed;
        site.Relay.Mend();

        (await api.GetAsync("/health/ready")).Is(200);
        Assert.All(await Task.WhenAll(people.Select(person => person.LogInAsync())), answer => answer.Is(200));
        Soak.Report($"A silent PostgreSQL: 503 after {refused.TotalSeconds:0.0} s, and no failure after its return.");
    }

    [Fact]
    public async Task Requests_that_gave_up_on_a_locked_table_leave_no_connection_waiting_in_PostgreSQL()
    {
        await using var site = await RelayedServer.CreateAsync(own);
        await site.Server.StartAsync();
        var person = await Person.RegisteredAsync(site.Server.Api());
        var login = await person.PrepareLoginAsync();
        await using var holder = await site.Database.ConnectAsync();
        await holder.ScalarAsync("BEGIN; LOCK TABLE passkeys IN EXCLUSIVE MODE");

        (await site.Server.Api().PostAsync(Servers.Login, login)).IsUnavailable();

        await Eventually.TrueAsync(
            async () => await site.Database.CountAsync("pg_locks WHERE NOT granted") == 0,
            () => "The statement is still waiting. Under load, such statements would use up max_connections.");
        await holder.ScalarAsync("ROLLBACK");
        (await site.Server.Api().PostAsync(Servers.Login, login)).Is(200);
    }

    private static async Task IsDownAsync(ApiClient api)
    {
        Task<Answer>[] needy =
        [
            api.GetAsync("/health/ready"),
            api.PostAsync("/v1/login/challenge", new { username = "ada" }),
            api.PostAsync("/v1/register/challenge", new { username = "ada" }),
        ];
        (await api.GetAsync("/health/live")).Is(200);
        (await api.GetAsync("/.well-known/jwks.json")).Is(200);
        Assert.All(await Task.WhenAll(needy).WaitAsync(TimeSpan.FromSeconds(20)), answer => answer.IsUnavailable());
    }
}
