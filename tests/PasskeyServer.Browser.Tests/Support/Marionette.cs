using System.Globalization;
using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace PasskeyServer.Browser.Tests.Support;

/// <summary>Firefox's own remote protocol: JSON arrays over TCP, each after its length and a colon.</summary>
internal sealed class Marionette(TcpClient connection) : IDisposable
{
    private const int Command = 0;

    private readonly NetworkStream _stream = connection.GetStream();
    private int _sent;

    public static async Task<Marionette> ConnectAsync(int port)
    {
        var connection = new TcpClient();
        await connection.ConnectAsync(IPAddress.Loopback, port);
        var marionette = new Marionette(connection);

        // Firefox greets first.
        await marionette.ReadAsync();
        return marionette;
    }

    public async Task<JsonNode?> SendAsync(string name, object parameters)
    {
        var json = JsonSerializer.Serialize(new[] { Command, ++_sent, name, parameters });
        await _stream.WriteAsync(Encoding.UTF8.GetBytes($"{Encoding.UTF8.GetByteCount(json)}:{json}"));
        var answer = await ReadAsync();
        return answer[2] is { } error ? throw new InvalidOperationException($"{name}: {error["message"]}") : answer[3];
    }

    public void Dispose() => connection.Dispose();

    private async Task<JsonNode> ReadAsync()
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(3));
        var (length, next) = ("", new byte[1]);
        for (; next[0] != ':'; length += (char)next[0])
        {
            await _stream.ReadExactlyAsync(next, patience.Token);
        }

        var message = new byte[int.Parse(length.TrimEnd(':'), CultureInfo.InvariantCulture)];
        await _stream.ReadExactlyAsync(message, patience.Token);
        return JsonNode.Parse(message)!;
    }
}
