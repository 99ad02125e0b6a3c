using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
using PasskeyServer.TestSupport;

namespace PasskeyServer.ProcessTests;

internal static class Https
{
    /// <summary>Trusts one authority and no other, and finds every host on loopback. Each request has a new handshake.</summary>
    public static ApiClient Client(string url, string authorityFile)
    {
        var trust = new X509ChainPolicy
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            RevocationMode = X509RevocationMode.NoCheck,
            DisableCertificateDownloads = true,
        };
        trust.CustomTrustStore.ImportFromPemFile(authorityFile);
        var handler = new SocketsHttpHandler
        {
            UseCookies = false,
            UseProxy = false,
            AllowAutoRedirect = false,
            PooledConnectionLifetime = TimeSpan.Zero,
            SslOptions = { CertificateChainPolicy = trust, AllowTlsResume = false },
            ConnectCallback = async (connection, cancellation) =>
            {
                var socket = new Socket(SocketType.Stream, ProtocolType.Tcp);
                await socket.ConnectAsync(IPAddress.Loopback, connection.DnsEndPoint.Port, cancellation);
                return new NetworkStream(socket, ownsSocket: true);
            },
        };
        return new ApiClient(url) { Http = new HttpClient(handler) };
    }

    public static async Task<bool> AnswersAsync(this ApiClient api)
    {
        try
        {
            await api.GetAsync("/health/live");
            return true;
        }
        catch (HttpRequestException)
        {
            return false;
        }
    }
}
