using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using Xunit;

namespace PasskeyServer.TestSupport.Proxies;

public enum ProxyKind
{
    /// <summary>The one on the PATH, which on Debian 12 is 2.6.2.</summary>
    SystemCaddy,
    CurrentCaddy,
    Nginx,
    Traefik,
}

/// <summary>A real reverse proxy on loopback, with certificates that nothing else trusts.</summary>
internal abstract class ProxyProcess : IDisposable
{
    private readonly ConcurrentQueue<string?> _log = new();
    private Process? _process;

    public int Port { get; } = Machine.FreePort();

    /// <summary>The language of its code blocks in the guides.</summary>
    public abstract string Language { get; }

    /// <summary>The PEM file that a client must trust.</summary>
    public virtual string AuthorityFile => Place["app.crt"];

    public Dictionary<string, string> Environment { get; } = [];

    protected Workplace Place { get; } = new();

    public static ProxyProcess Of(ProxyKind proxy) => proxy switch
    {
        ProxyKind.SystemCaddy => new Caddy(Machine.FindProgram("caddy")),
        ProxyKind.CurrentCaddy => new Caddy(InstalledByTestsRun("caddy")),
        ProxyKind.Nginx => new Nginx(Machine.FindProgram("nginx") ?? "/usr/sbin/nginx"),
        _ => new Traefik(InstalledByTestsRun("traefik")),
    };

    /// <param name="sites">Each as a guide prints it.</param>
    public abstract void Start(params string[] sites);

    /// <summary>Waits until the proxy has a certificate and a route for the host. The client behaves as a browser does.</summary>
    public async Task<ApiClient> ClientAsync(string host)
    {
        ApiClient Client() => new($"https://{host}:{Port}") { Http = new HttpClient(new Http2Handler(Https.Handler(AuthorityFile))) };

        await Eventually.TrueAsync(async () => _process!.HasExited || await ServesAsync(Client), () => string.Join('\n', _log));
        Assert.False(_process!.HasExited, string.Join('\n', _log));
        return Client();
    }

    public void Dispose()
    {
        _process?.Kill();
        _process?.WaitForExit();
        _process?.Dispose();
        Place.Dispose();
    }

    protected virtual Task<bool> ServesAsync(Func<ApiClient> client) => client().AnswersAsync();

    protected void Run(string? program, params string[] arguments)
    {
        if (!File.Exists(program))
        {
            Machine.Lacks($"{program ?? GetType().Name} is not installed. tests/run installs it.");
        }

        var start = new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = Place.Folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (var (key, value) in Environment)
        {
            start.Environment[key] = value;
        }

        _process = Process.Start(start)!;
        _process.OutputDataReceived += (_, line) => _log.Enqueue(line.Data);
        _process.ErrorDataReceived += (_, line) => _log.Enqueue(line.Data);
        _process.BeginOutputReadLine();
        _process.BeginErrorReadLine();
    }

    private static string InstalledByTestsRun(string name) => Path.Combine(Repository.Root, "artifacts", "tools", "bin", name);

    /// <summary>Speaks HTTP/2 where the proxy does, and keeps its connections.</summary>
    private sealed class Http2Handler : DelegatingHandler
    {
        public Http2Handler(SocketsHttpHandler inner)
            : base(inner) => inner.PooledConnectionLifetime = Timeout.InfiniteTimeSpan;

        protected override Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken)
        {
            request.Version = HttpVersion.Version20;
            return base.SendAsync(request, cancellationToken);
        }
    }
}
