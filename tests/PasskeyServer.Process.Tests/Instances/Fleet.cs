using PasskeyServer.ProcessTests.Faults;
using PasskeyServer.TestSupport;

namespace PasskeyServer.ProcessTests.Instances;

/// <summary>Three instances of one site, started at the same moment on an empty PostgreSQL database.</summary>
public sealed class Fleet : IAsyncDisposable
{
    internal const string Origin = "https://login.example.org";
    internal const string AdminKey = "an admin key of thirty-two or more characters";

    private readonly List<ServerProcess> _servers = [];
    private Task? _started;

    /// <summary>What each instance had logged, and the keys that it published, when all three were first ready.</summary>
    internal List<(string Log, string Keys)> AtFirstStart { get; } = [];

    internal IReadOnlyList<ServerProcess> Instances => _servers;

    /// <summary>Any number picks an instance.</summary>
    internal ApiClient this[int number] => _servers[number % _servers.Count].Api();

    public async ValueTask DisposeAsync()
    {
        foreach (var server in _servers)
        {
            await server.DisposeAsync();
        }
    }

    internal Task ReadyAsync() => _started ??= StartAsync();

    /// <summary>Someone who has registered, and who asks the first instance for challenges.</summary>
    internal async Task<Person> RegisteredAsync()
    {
        await ReadyAsync();
        var person = new Person(this[0], origin: Origin);
        (await person.RegisterAsync()).Is(201);
        return person;
    }

    private async Task StartAsync()
    {
        var url = await Servers.PatientDatabaseAsync();
        _servers.AddRange(Enumerable.Range(0, 3).Select(_ => Servers.On(url)));
        foreach (var server in _servers)
        {
            server.Variables["rp_id"] = new Uri(Origin).Host;
            server.Variables["registration"] = "open";
            server.Variables["admin_api_key"] = AdminKey;
        }

        await Task.WhenAll(_servers.Select(server => server.StartAsync()));
        foreach (var server in _servers)
        {
            AtFirstStart.Add((server.Log, (await server.Api().GetAsync("/.well-known/jwks.json")).Is(200).Body));
        }
    }
}
