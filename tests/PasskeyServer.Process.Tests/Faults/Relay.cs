using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;

namespace PasskeyServer.ProcessTests.Faults;

internal enum Delivery
{
    Pass,

    /// <summary>Closes the connection at both ends.</summary>
    Cut,

    /// <summary>Carries nothing more on the connection and tells neither end, as when a machine or a route has gone.</summary>
    Vanish,
}

/// <summary>The network between a server and its PostgreSQL, both on loopback, with faults to order.</summary>
internal sealed class Relay : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly ConcurrentQueue<Link> _links = new();
    private volatile Trap? _trap;
    private volatile bool _silent;

    public Relay(int databasePort)
    {
        _listener.Start();
        _ = AcceptAsync(databasePort);
    }

    public int Port => ((IPEndPoint)_listener.LocalEndpoint).Port;

    /// <summary>Every connection vanishes for good, and so does each new one until <see cref="Mend"/>.</summary>
    public void Silence()
    {
        _silent = true;
        foreach (var link in _links)
        {
            link.Vanished = true;
        }
    }

    public void Mend() => _silent = false;

    /// <summary>Withholds the first answer of the database at which the condition holds. The task ends when that has happened.</summary>
    /// <param name="condition">Gets the <c>client_port</c> by which PostgreSQL knows the connection that the answer is on.</param>
    public Task LoseAnswerWhen(Func<int, Task<bool>> condition, Delivery fate)
    {
        var trap = _trap = new Trap(condition, fate);
        return trap.Sprung.Task;
    }

    public void CloseAll()
    {
        while (_links.TryDequeue(out var link))
        {
            link.Dispose();
        }
    }

    public void Dispose()
    {
        _listener.Dispose();
        CloseAll();
    }

    private async Task AcceptAsync(int databasePort)
    {
        // Disposing of the listener ends this with an exception that nobody needs.
        while (true)
        {
            var link = new Link(await _listener.AcceptSocketAsync());
            _links.Enqueue(link);
            link.Vanished |= _silent;
            await link.Database.ConnectAsync(IPAddress.Loopback, databasePort);
            _ = CarryAsync(link, link.Server, link.Database);
            _ = CarryAsync(link, link.Database, link.Server);
        }
    }

    private async Task CarryAsync(Link link, Socket from, Socket to)
    {
        var buffer = new byte[64 * 1024];
        try
        {
            while (await from.ReceiveAsync(buffer) is > 0 and var count)
            {
                var fate = link.Vanished ? Delivery.Vanish : from == link.Database ? await JudgeAsync(link) : Delivery.Pass;
                if (fate != Delivery.Pass)
                {
                    link.Vanished = fate == Delivery.Vanish;
                    break;
                }

                await to.SendAsync(buffer.AsMemory(0, count));
            }
        }
        catch (Exception fault) when (fault is SocketException or ObjectDisposedException)
        {
            // One end has closed.
        }

        if (!link.Vanished)
        {
            link.Dispose();
        }
    }

    private async Task<Delivery> JudgeAsync(Link link)
    {
        var port = ((IPEndPoint)link.Database.LocalEndPoint!).Port;
        return _trap is { Sprung.Task.IsCompleted: false } trap && await trap.Condition(port) && trap.Sprung.TrySetResult()
            ? trap.Fate
            : Delivery.Pass;
    }

    private sealed record Trap(Func<int, Task<bool>> Condition, Delivery Fate)
    {
        public TaskCompletionSource Sprung { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
    }

    private sealed class Link : IDisposable
    {
        public Link(Socket server) => (Server, server.NoDelay) = (server, true);

        public Socket Server { get; }

        public Socket Database { get; } = new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };

        public bool Vanished { get; set; }

        public void Dispose()
        {
            Server.Dispose();
            Database.Dispose();
        }
    }
}
