using PasskeyServer.Platform.Settings;
using PasskeyServer.Storage;
using PasskeyServer.TestSupport;

namespace PasskeyServer.ProcessTests.Faults;

/// <summary>A durable cluster that the tests of one class may crash and cut off.</summary>
public sealed class OwnCluster : IAsyncDisposable
{
    private PostgresCluster? _cluster;

    public ValueTask DisposeAsync() => _cluster?.DisposeAsync() ?? ValueTask.CompletedTask;

    internal async Task<PostgresCluster> GetAsync() => _cluster ??= await PostgresCluster.CreateAsync();
}

/// <summary>A server, not started yet, that reaches a new database through a relay. The test's own queries go around the relay.</summary>
internal sealed class RelayedServer : IAsyncDisposable
{
    private RelayedServer(int port, string url)
    {
        Relay = new Relay(port);
        Server = Servers.On(url.Replace($":{port}/", $":{Relay.Port}/", StringComparison.Ordinal));
        Database = Database.Create(Server.Folder, DatabaseUrl.ToConnectionString($"{url}?application_name=test"));
    }

    public Relay Relay { get; }

    public ServerProcess Server { get; }

    public Database Database { get; }

    public static async Task<RelayedServer> CreateAsync(OwnCluster own)
    {
        var cluster = await own.GetAsync();
        return new RelayedServer(cluster.Port, await cluster.CreateDatabaseAsync());
    }

    /// <summary>Whether the connection from this port is in a transaction that holds such a lock.</summary>
    public async Task<bool> HoldsAsync(int port, string kind) =>
        await Database.CountAsync($"pg_locks JOIN pg_stat_activity USING (pid) WHERE client_port = {port} AND {kind}") > 0;

    public async ValueTask DisposeAsync()
    {
        await Server.DisposeAsync();
        Relay.Dispose();
        Database.Dispose();
    }
}
