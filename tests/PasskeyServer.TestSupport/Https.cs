using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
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

    /// <summary>Makes <c>app.crt</c> and <c>app.key</c>, for <c>*.example.test</c>.</summary>
    public static void WriteCertificate(Workplace place)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest("CN=example.test", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddDnsName("*.example.test");
        request.CertificateExtensions.Add(names.Build());
        using var certificate = request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        place.Write("app.crt", certificate.ExportCertificatePem());
        place.Write("app.key", key.ExportPkcs8PrivateKeyPem());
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
