using System.Globalization;
using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Text;
using PasskeyServer.TestSupport;
using PasskeyServer.TestSupport.Proxies;

namespace PasskeyServer.ProcessTests.Proxies;

internal static class ProxyClients
{
    /// <summary>The <c>Cookie</c> header with all that the browser holds.</summary>
    public static string CookieHeader(this TestBrowser browser) => string.Join("; ", browser.Cookies.Select(c => $"{c.Key}={c.Value}"));

    /// <summary>Posts a chunked body with these very header and trailer lines, which HttpClient would merge, respell or refuse.</summary>
    public static async Task<int> PostRawAsync(this GatedSite site, IEnumerable<string> headers, params IEnumerable<string> trailers)
    {
        var app = new Uri(site.App.Url);
        using var handler = Https.Handler(site.Proxy.AuthorityFile);
        using var connection = new TcpClient();
        await connection.ConnectAsync(IPAddress.Loopback, app.Port);
        await using var tls = new SslStream(connection.GetStream());
        handler.SslOptions.TargetHost = app.Host;
        await tls.AuthenticateAsClientAsync(handler.SslOptions);

        string[] head = ["POST /notes HTTP/1.1", $"Host: {app.Authority}", "Transfer-Encoding: chunked", .. headers];
        string[] lines = [.. head, "", "2", "{}", "0", .. trailers, "", ""];
        await tls.WriteAsync(Encoding.UTF8.GetBytes(string.Join("\r\n", lines)));
        using var answer = new StreamReader(tls);
        return int.Parse((await answer.ReadLineAsync())!.Split(' ')[1], CultureInfo.InvariantCulture);
    }
}
