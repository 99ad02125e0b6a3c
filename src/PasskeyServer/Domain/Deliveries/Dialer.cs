using System.Net;
using System.Net.Sockets;

namespace PasskeyServer.Domain.Deliveries;

/// <summary>Opens connections to receivers. It connects to the very addresses that it checked, so DNS gets no second say.</summary>
internal class Dialer
{
    /// <exception cref="RefusedAddressException">The name leads somewhere that <see cref="Destinations"/> does not allow.</exception>
    public async ValueTask<Stream> ConnectAsync(DnsEndPoint target, CancellationToken cancellation)
    {
        var addresses = IPAddress.TryParse(target.Host, out var literal) ? [literal] : await ResolveAsync(target.Host, cancellation);
        return Array.Find(addresses, address => !Destinations.Allow(address)) is { } refused
            ? throw new RefusedAddressException(refused)
            : await OpenAsync(addresses, target.Port, cancellation);
    }

    protected virtual Task<IPAddress[]> ResolveAsync(string host, CancellationToken cancellation) =>
        Dns.GetHostAddressesAsync(host, cancellation);

    protected virtual async Task<Stream> OpenAsync(IPAddress[] addresses, int port, CancellationToken cancellation)
    {
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        try
        {
            await socket.ConnectAsync(addresses, port, cancellation);
            return new NetworkStream(socket, ownsSocket: true);
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }
}

internal sealed class RefusedAddressException(IPAddress address) : Exception($"{address} {Destinations.Refusal}");
