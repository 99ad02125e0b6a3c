using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace PasskeyServer.Browser.Tests.Clients;

/// <summary>Debian's Apache with mod_auth_openidc, on loopback, as one process.</summary>
internal sealed class Apache : IDisposable
{
    private const string Program = "/usr/sbin/apache2";
    private const string Modules = "/usr/lib/apache2/modules";

    private static readonly string[] s_modules = ["mpm_event", "authn_core", "authz_core", "authz_user", "ssl", "include", "auth_openidc"];

    private readonly Workplace _place = new();
    private Process? _process;

    public string Origin { get; } = Provider.NewOrigin("wiki");

    /// <summary>The same site in plain HTTP, as another server on a private network reaches it.</summary>
    public string BackDoor { get; } = $"http://127.0.0.1:{Machine.FreePort()}";

    /// <summary>Adds a page, in which server-side includes can show the claims.</summary>
    public void Publish(string path, string html) => _place.Write($"pages/{path}", html);

    public async Task StartAsync(Provider provider, string directives)
    {
        Assert.SkipUnless(File.Exists("/etc/debian_version"), "tests/run can install mod_auth_openidc only from Debian's package.");
        if (!File.Exists(Program) || !File.Exists($"{Modules}/mod_auth_openidc.so"))
        {
            Machine.Lacks("Apache with mod_auth_openidc is not installed. tests/run installs it.");
        }

        var port = new Uri(Origin).Port;
        File.Copy(provider.Authority, _place["ca.pem"]);
        _place.Write("httpd.conf", $"""
            {string.Join('\n', s_modules.Select(name => $"LoadModule {name}_module {Modules}/mod_{name}.so"))}
            ServerName {Origin}
            Listen 127.0.0.1:{port}
            User nobody
            Group nogroup
            DefaultRuntimeDir .
            PidFile pid
            ErrorLog log
            DocumentRoot {_place["pages"]}
            <Directory {_place["pages"]}>
                Options +Includes
                SetOutputFilter INCLUDES
                ForceType text/html
            </Directory>
            SSLEngine on
            SSLCertificateFile {provider.Certificates}/cert.pem
            SSLCertificateKeyFile {provider.Certificates}/key.pem
            OIDCCABundlePath {_place["ca.pem"]}
            {directives}
            Listen {new Uri(BackDoor).Authority}
            <VirtualHost {new Uri(BackDoor).Authority}>
                SSLEngine off
            </VirtualHost>
            """);

        // Started by root, it reads its pages as nobody.
        (await Machine.RunAsync("chmod", "-R", "a+rX", _place.Folder)).EnsureSuccess();
        _process = Process.Start(Program, ["-X", "-d", _place.Folder, "-f", "httpd.conf"]);
        await Eventually.TrueAsync(() => ListensAsync(port), () => $"Apache did not start:\n{Log}");
    }

    public string Log => File.Exists(_place["log"]) ? File.ReadAllText(_place["log"]) : "";

    public void Dispose()
    {
        _process?.Kill();
        _process?.WaitForExit();
        _process?.Dispose();
        _place.Dispose();
    }

    private static async Task<bool> ListensAsync(int port)
    {
        using var probe = new TcpClient();
        try
        {
            await probe.ConnectAsync(IPAddress.Loopback, port);
            return true;
        }
        catch (SocketException)
        {
            return false;
        }
    }
}
