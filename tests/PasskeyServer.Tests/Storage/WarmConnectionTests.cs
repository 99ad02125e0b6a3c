using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Storage;
using PasskeyServer.Storage.Postgres;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Storage;

/// <summary>The clock stands still, so a connection that is kept when it should not be makes the next to ask time out.</summary>
public sealed class WarmConnectionTests
{
    private readonly FakeTimeProvider _clock = new();

    [Fact]
    public async Task Trips_stay_with_one_backend_until_the_term_ends()
    {
        await using var server = await TestServer.StartAsync(Store.Postgres);
        using var connections = Connect(server, poolSize: 2);
        await using (await connections.OpenAsync())
        await using (await connections.OpenAsync())
        {
            // The pool now has two to lend in turn.
        }

        for (var term = 0; term < 2; term++)
        {
            var backend = await BackendOfTripAsync(connections);
            Assert.Equal(backend, await BackendOfTripAsync(connections));

            _clock.Advance(WarmConnections.LongestTerm);

            Assert.NotEqual(backend, await BackendOfTripAsync(connections));
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public async Task Nobody_waits_for_a_connection_or_opens_another_while_a_warm_one_is_idle(int poolSize)
    {
        await using var server = await TestServer.StartAsync(Store.Postgres);
        using var connections = Connect(server, poolSize);
        var backend = await WarmUpAsync(connections);

        await using var connection = await connections.OpenAsync();

        Assert.Equal(backend, connection.ProcessID);
    }

    [Fact]
    public async Task No_connection_is_kept_while_anyone_waits_for_one()
    {
        await using var server = await TestServer.StartAsync(Store.Postgres);
        using var connections = Connect(server, poolSize: 1);
        var backend = await WarmUpAsync(connections);
        var loan = await connections.Warm.BorrowAsync();
        var (trip, other) = (BackendOfTripAsync(connections), connections.OpenAsync());

        connections.Warm.Keep(loan);

        await using (var connection = await other)
        {
            Assert.Equal(backend, connection.ProcessID);
        }

        Assert.Equal(backend, await trip);
    }

    [Fact]
    public async Task A_broken_connection_takes_the_warm_ones_with_it_whether_idle_or_lent()
    {
        await using var server = await TestServer.StartAsync(Store.Postgres);
        using var connections = Connect(server, poolSize: 3);
        await using var broken = await connections.OpenAsync();
        await using (await connections.OpenAsync())
        await using (await connections.OpenAsync())
        {
            // Opening a new connection ends a term, so both are made beforehand.
        }

        var (idle, lent) = (await connections.Warm.BorrowAsync(), await connections.Warm.BorrowAsync());
        long[] old = [idle.Connection.ProcessID, lent.Connection.ProcessID];
        connections.Warm.Keep(idle);

        await Assert.ThrowsAsync<Npgsql.PostgresException>(() => broken.ScalarAsync("SELECT pg_terminate_backend(pg_backend_pid())"));
        connections.Warm.Keep(lent);

        Assert.DoesNotContain(await BackendOfTripAsync(connections), old);
    }

    private static async Task<long> BackendOfTripAsync(PostgresConnections connections)
    {
        var query = new PostgresQuery<long>(new Sql("SELECT pg_backend_pid()"), row => row.Number());
        await new SharedTrips<PostgresQuery>(connections, Timeout.InfiniteTimeSpan, PostgresStatements.ReadAsync).JoinAsync(query);
        return query.Rows.Single();
    }

    /// <summary>The first trip has to wait for its connection to be made, and so does not keep it.</summary>
    private static async Task<long> WarmUpAsync(PostgresConnections connections)
    {
        await BackendOfTripAsync(connections);
        return await BackendOfTripAsync(connections);
    }

    private PostgresConnections Connect(TestServer server, int poolSize) => new(
        $"{server.Services.GetRequiredService<LiveSettings>().CurrentValue.Storage.PostgresConnection};Maximum Pool Size={poolSize}",
        _clock);
}
