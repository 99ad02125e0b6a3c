using Microsoft.Extensions.DependencyInjection;
using Npgsql;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Storage;
using PasskeyServer.Storage.Postgres;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Storage;

/// <summary>Requests that share a round trip to PostgreSQL. The first trip is held, so that the others surely gather behind it.</summary>
public sealed class SharedTripTests : IDisposable
{
    private static readonly Sql s_refuse = new Sql("SELECT 1 WHERE FALSE").OrElse(WriteResult.NotFound);
    private static readonly Sql s_added = new("SELECT name FROM facts WHERE value = 'added' ORDER BY name");

    private PostgresConnections? _connections;

    public void Dispose() => _connections?.Dispose();

    [Fact]
    public async Task Writes_that_gather_share_one_transaction()
    {
        await using var server = await TestServer.StartAsync(Store.Postgres);

        var writes = await CommitTogetherAsync(server, [Add("a")], [Add("b")], [Add("c")]);

        Assert.All(await Task.WhenAll(writes), result => Assert.Equal(WriteResult.Done, result));
        var transactions = new Sql("SELECT count(*) FROM facts WHERE value = 'added' GROUP BY xmin::text");
        Assert.Equal([3], await server.Database.ListAsync(transactions, row => row.Number()));
    }

    [Fact]
    public async Task PostgreSQL_probes_a_connection_that_falls_silent_in_any_write()
    {
        await using var server = await TestServer.StartAsync(Store.Postgres);
        Sql[] probed =
        [
            new Sql("SELECT 1 WHERE current_setting('tcp_keepalives_idle') = '5' AND current_setting('tcp_user_timeout') = '15000'")
                .OrElse(WriteResult.NotFound),
        ];

        Assert.Equal([WriteResult.Done, WriteResult.Done], await Task.WhenAll(await CommitTogetherAsync(server, probed, probed)));
        Assert.Equal([WriteResult.Done], await Task.WhenAll(await CommitTogetherAsync(server, probed)));
        Assert.Equal(WriteResult.Done, await server.Database.WriteAsync(db => db.RunAsync(probed)));
    }

    [Fact]
    public async Task A_refusal_is_its_own_writes_alone_and_each_of_the_others_is_made_once()
    {
        await using var server = await TestServer.StartAsync(Store.Postgres);

        var writes = await CommitTogetherAsync(server, [Add("a")], [Add("b"), s_refuse], [Add("c")]);

        Assert.Equal([WriteResult.Done, WriteResult.NotFound, WriteResult.Done], await Task.WhenAll(writes));
        Assert.Equal(["a", "c"], await server.Database.ListAsync(s_added, row => row.Text()));
    }

    [Theory]
    [InlineData(0x0000)]
    [InlineData(0xD800)]
    public async Task A_value_that_PostgreSQL_or_the_driver_rejects_fails_no_other_write(int character)
    {
        await using var server = await TestServer.StartAsync(Store.Postgres);

        var writes = await CommitTogetherAsync(server, [Add("a")], [Add($"b{(char)character}")], [Add("c")]);

        Assert.NotNull(await Record.ExceptionAsync(() => writes[1]));
        Assert.Equal([WriteResult.Done, WriteResult.Done], await Task.WhenAll(writes[0], writes[2]));
        Assert.Equal(["a", "c"], await server.Database.ListAsync(s_added, row => row.Text()));
    }

    [Fact]
    public async Task Writes_are_not_repeated_over_a_connection_that_broke_since_they_may_have_been_committed()
    {
        await using var server = await TestServer.StartAsync(Store.Postgres);

        var writes = await CommitTogetherAsync(server, [Add("a"), new("COMMIT")], [new("SELECT pg_terminate_backend(pg_backend_pid())")]);

        var fault = await Assert.ThrowsAsync<PostgresException>(() => writes[0]);
        Assert.Equal(PostgresErrorCodes.AdminShutdown, fault.SqlState);
    }

    [Fact]
    public async Task A_write_that_waits_for_a_lock_holds_up_neither_those_beside_it_nor_those_after_it()
    {
        await using var server = await TestServer.StartAsync(Store.Postgres);
        var locked = Locks.User(Guid.Parse((await Person.RegisteredAsync(server.Api)).Id));
        await using var db = await server.Database.OpenAsync();
        await using var holder = await db.Database.BeginTransactionAsync();
        await db.RunAsync(locked);

        var writes = await CommitTogetherAsync(server, [locked, Add("a")], [Add("b")]);
        Assert.Equal(WriteResult.Done, await writes[1]);
        var waiting = server.Database.CommitAsync(locked, Add("c"));
        Assert.Equal(WriteResult.Done, await server.Database.CommitAsync(Add("d")));

        Assert.Equal(["b", "d"], await server.Database.ListAsync(s_added, row => row.Text()));
        await holder.CommitAsync();
        Assert.Equal([WriteResult.Done, WriteResult.Done], await Task.WhenAll(writes[0], waiting));
    }

    [Fact]
    public async Task Each_query_of_a_trip_gets_its_own_rows_once_even_beside_one_that_fails()
    {
        await using var server = await TestServer.StartAsync(Store.Postgres);
        static PostgresQuery<long> UpTo(int last) => new(new Sql("SELECT generate_series(1, $1)", last), row => row.Number());
        PostgresQuery<long>[] sound = [UpTo(2), UpTo(0), UpTo(3)];
        PostgresQuery<long>[] mixed = [UpTo(2), new(new Sql("SELECT 1 / $1", 0), row => row.Number()), UpTo(1)];

        await Task.WhenAll(await SendTogetherAsync<PostgresQuery>(server, PostgresStatements.ReadAsync, sound));
        var reads = await SendTogetherAsync<PostgresQuery>(server, PostgresStatements.ReadAsync, mixed);

        await Assert.ThrowsAsync<PostgresException>(() => reads[1]);
        await Task.WhenAll(reads[0], reads[2]);
        Assert.Equal([[1, 2], [], [1, 2, 3]], sound.Select(query => query.Rows));
        Assert.Equal([[1, 2], [], [1]], mixed.Select(query => query.Rows));
    }

    [Fact]
    public async Task A_query_that_failed_as_it_was_being_prepared_is_not_given_its_neighbours_rows_afterwards()
    {
        await using var server = await TestServer.StartAsync(Store.Postgres);
        var settings = server.Services.GetRequiredService<LiveSettings>().CurrentValue.Storage;
        _connections = new($"{settings.PostgresConnection};Maximum Pool Size=1");
        static PostgresQuery<string> Find(string name) => new(new Sql("SELECT $1 WHERE $1 <> 'nobody'", name), row => row.Text());
        async Task AskAsync(params PostgresQuery[] queries) =>
            await Task.WhenAll(await SendTogetherAsync(server, PostgresStatements.ReadAsync, queries));
        PostgresQuery<string>[] pair = [Find("nobody"), new(new Sql("SELECT $1", "another's"), row => row.Text())];

        // A statement is prepared at its second use.
        await AskAsync(Find("ada"));
        await Assert.ThrowsAsync<PostgresException>(() => AskAsync(Find("\0")));
        await AskAsync(pair);

        Assert.Equal([[], ["another's"]], pair.Select(query => query.Rows));
        await AskAsync(pair[0] = Find("bob"));
        Assert.Equal(["bob"], pair[0].Rows);
    }

    [Fact]
    public async Task Writes_that_are_cancelled_during_their_commit_are_made_once()
    {
        const string Cancel = "SELECT pg_cancel_backend(pid) FROM pg_stat_activity WHERE query = 'COMMIT' AND state = 'active'";
        await using var cluster = await PostgresCluster.CreateAsync();
        var connection = DatabaseUrl.ToConnectionString(cluster.Url);
        using var watcher = Database.Create("", connection);
        await watcher.MigrateAsync();
        Assert.Empty(await watcher.QueryAsync(Cancel, _ => true));

        // Logging the commit is what makes PostgreSQL notice the cancellation.
        _connections = new($"{connection};Options=-c commit_delay=100000 -c commit_siblings=0 -c log_min_duration_statement=0");
        var cancelled = false;
        for (var tries = 0; !cancelled; tries++)
        {
            Assert.True(tries < 20, "No commit was caught under way.");
            await PostgresServer.ExecuteAsync(cluster.Url, "DELETE FROM facts");
            var writes = Task.WhenAll(await SendTogetherAsync<IReadOnlyList<Sql>>(
                null!, (trip, group) => trip.CommitAsync(watcher.SchemaGuard, group), [[Add("a")], [Add("b")]]));
            while (!cancelled && !writes.IsCompleted)
            {
                cancelled = await watcher.QueryAsync(Cancel, _ => true) is [_, ..];
            }

            Assert.Equal([WriteResult.Done, WriteResult.Done], await writes);
            Assert.Equal(["a", "b"], await watcher.ListAsync(s_added, row => row.Text()));
        }
    }

    [Theory]
    [InlineData("disabled", WriteResult.AccountDisabled)]
    [InlineData("another's", WriteResult.CredentialUnknown)]
    [InlineData("copied", WriteResult.CounterRegressed)]
    internal async Task A_passkeys_use_is_refused_in_company_as_it_is_alone(string fault, WriteResult refusal)
    {
        await using var server = await TestServer.StartAsync(Store.Postgres);
        var (ada, bob) = (await Person.RegisteredAsync(server.Api), await Person.RegisteredAsync(server.Api));
        var (adaId, now) = (Guid.Parse(ada.Id), DateTime.UtcNow);
        (await server.Admin.PatchAsync($"/v1/admin/users/{ada.Id}", new { disabled = fault == "disabled" })).Is(200);
        await server.Database.CommitAsync(new Sql("UPDATE passkeys SET sign_count = 5"));
        var passkey = await server.Database.FindAsync(new Sql("SELECT id FROM passkeys WHERE user_id = $1", adaId), row => row.Bytes());
        var owner = fault == "another's" ? Guid.Parse(bob.Id) : adaId;
        var use = new PasskeyUse(new(now, Guid.NewGuid()), passkey!, owner, fault == "copied" ? 5 : 6, true, false, false, now, []);

        var writes = await CommitTogetherAsync(server, use.Steps(), [Add("a")]);

        Assert.Equal([refusal, WriteResult.Done], await Task.WhenAll(writes));
    }

    [Fact]
    public async Task A_ceremony_is_spent_once_whether_its_copy_comes_in_the_same_trip_or_a_later_one()
    {
        await using var server = await TestServer.StartAsync(Store.Postgres);
        var spend = Tables.Spend(new(DateTime.UtcNow, Guid.NewGuid()));

        var same = await Task.WhenAll(await CommitTogetherAsync(server, [spend], [spend], [Add("a")]));
        var later = await Task.WhenAll(await CommitTogetherAsync(server, [Add("b"), spend], [Add("c")]));

        Assert.Equal([WriteResult.Done, WriteResult.Done, WriteResult.CeremonyUsed], same.Order());
        Assert.Equal([WriteResult.CeremonyUsed, WriteResult.Done], later);
        Assert.Equal(["a", "c"], await server.Database.ListAsync(s_added, row => row.Text()));
    }

    [Fact]
    public async Task A_replay_in_company_is_a_refusal_and_no_fault()
    {
        await using var server = await TestServer.StartAsync(Store.Postgres);
        await using var connection = (NpgsqlConnection)await server.Database.ConnectAsync();
        var spend = Tables.Spend(new(DateTime.UtcNow, Guid.NewGuid()));

        Assert.Equal(WriteResult.CeremonyUsed, await connection.CommitAsync(server.Database.SchemaGuard, [[spend], [spend]]));
        Assert.Equal(WriteResult.Done, await connection.CommitAsync(server.Database.SchemaGuard, [[spend], [Add("a")]]));
    }

    [Fact]
    public async Task A_crowd_goes_in_groups_of_a_bounded_size_and_nobody_is_left_behind()
    {
        var (first, all) = (new TaskCompletionSource(), new TaskCompletionSource());
        List<int[]> groups = [];
        var gatherer = new Gatherer<int>(Timeout.InfiniteTimeSpan, group =>
        {
            groups.Add(group);
            _ = group.Contains(70) && all.TrySetResult();
            return first.Task;
        });

        Enumerable.Range(0, 71).ToList().ForEach(gatherer.Add);
        first.SetResult();
        await all.Task;

        Assert.Equal([1, 32, 32, 6], groups.Select(group => group.Length));
        Assert.Equal(Enumerable.Range(0, 71), groups.SelectMany(group => group));
    }

    private static Sql Add(string name) => new("INSERT INTO facts (name, value) VALUES ($1, 'added')", name);

    private Task<Task<WriteResult>[]> CommitTogetherAsync(TestServer server, params Sql[][] writes) =>
        SendTogetherAsync<IReadOnlyList<Sql>>(
            server, (connection, group) => connection.CommitAsync(server.Database.SchemaGuard, group), writes);

    private async Task<Task<WriteResult>[]> SendTogetherAsync<T>(
        TestServer server, Func<NpgsqlConnection, T[], Task<WriteResult>> run, T[] work)
        where T : class
    {
        _connections ??= new(server.Services.GetRequiredService<LiveSettings>().CurrentValue.Storage.PostgresConnection!);
        var held = new TaskCompletionSource<WriteResult>();
        var trips = new SharedTrips<T?>(
            _connections, Timeout.InfiniteTimeSpan, (connection, group) => group is [null] ? held.Task : run(connection, group!));
        var first = trips.JoinAsync(null);
        var outcomes = Array.ConvertAll(work, trips.JoinAsync);
        held.SetResult(WriteResult.Done);
        await first;
        return outcomes;
    }
}
