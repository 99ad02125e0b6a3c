using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;

namespace PasskeyServer.TestSupport;

internal static class Https
{
    public static ApiClient Client(string url, string authorityFile) => new(url) { Http = new HttpClient(Handler(authorityFile)) };

    /// <summary>Trusts one authority and no other, and finds every host on loopback. Each request has a new handshake.</summary>
    public static SocketsHttpHandler Handler(string authorityFile)
    {
        var trust = new X509ChainPolicy
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            RevocationMode = X509RevocationMode.NoCheck,
            DisableCertificateDownloads = true,
        };
        trust.CustomTrustStore.ImportFromPemFile(authorityFile);
        return new SocketsHttpHandler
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
