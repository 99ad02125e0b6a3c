using System.Net;
using System.Net.Sockets;

namespace PasskeyServer.Domain.Deliveries;

/// <summary>Opens connections to receivers. It connects to the very addresses that it checked, so DNS gets no second say.</summary>
internal class Dialer
{
    /// <exception cref="RefusedAddressException">The name leads to nothing that the policy allows.</exception>
    public async ValueTask<Stream> ConnectAsync(DnsEndPoint target, OutboundPolicy policy, CancellationToken cancellation)
    {
        var addresses = IPAddress.TryParse(target.Host, out var literal) ? [literal] : await ResolveAsync(target.Host, cancellation);
        if (Array.Find(addresses, address => !Destinations.Allow(address)) is { } refused)
        {
            throw new RefusedAddressException($"{refused} {Destinations.Refusal}");
        }

        // A name often has both an IPv4 and an IPv6 address, of which outbound_allow lists one.
        // The refusal does not give the address, which would tell a realm's admin what the private DNS holds.
        return Array.FindAll(addresses, policy.Allows) is [_, ..] allowed
            ? await OpenAsync(allowed, target.Port, cancellation)
            : throw new RefusedAddressException($"it {Destinations.PrivateRefusal}");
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

internal sealed class RefusedAddressException(string message) : Exception(message);
