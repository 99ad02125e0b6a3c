using System.Net;

namespace PasskeyServer.Platform.Settings;

/// <param name="Address">None means localhost: both loopback addresses.</param>
internal sealed record ListenAddress(bool Https, IPAddress? Address, int Port)
{
    public static readonly ListenAddress DefaultHttp = new(false, null, 8080);
    public static readonly ListenAddress DefaultHttps = new(true, null, 8443);

    public string Scheme => Https ? "https" : "http";

    public bool IsLoopback => Address is null || IPAddress.IsLoopback(Address);

    public static ListenAddress Parse(string text)
    {
        var spelled = text.Replace("://*", "://[::]", StringComparison.Ordinal).Replace("://+", "://[::]", StringComparison.Ordinal);
        if (!Uri.TryCreate(spelled, UriKind.Absolute, out var url) || url is not { Scheme: "http" or "https", PathAndQuery: "/" })
        {
            throw new FormatException(
                $"'{text}' is not an address to listen on. Use http://localhost:8080, or http://0.0.0.0:8080 for every interface.");
        }

        var https = url.Scheme == "https";
        if (url.Host == "localhost")
        {
            // The system would give each of the two loopback addresses a different free port.
            return new ListenAddress(https, url.Port == 0 ? IPAddress.Loopback : null, url.Port);
        }

        return IPAddress.TryParse(url.IdnHost, out var address)
            ? new ListenAddress(https, address, url.Port)
            : throw new FormatException(
                $"'{url.Host}' is not localhost or an IP address. Use {url.Scheme}://0.0.0.0:{url.Port}; the domain belongs in rp_id.");
    }

    public override string ToString() => Address is null ? $"{Scheme}://localhost:{Port}" : $"{Scheme}://{new IPEndPoint(Address, Port)}";
}
