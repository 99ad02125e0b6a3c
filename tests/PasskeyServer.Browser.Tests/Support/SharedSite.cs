using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace PasskeyServer.Browser.Tests.Support;

/// <summary>One published server for the tests that need no settings of their own, and a web site of someone else's beside it.</summary>
public sealed class SharedSite : IAsyncDisposable
{
    /// <summary>Where each of the neighbour's origins has examples/web/element.</summary>
    internal const string Example = "/element/index.html";

    private readonly int _neighbourPort = Machine.FreePort();
    private readonly Lazy<Task<Site>> _site;
    private WebApplication? _neighbour;

    public SharedSite() => _site = new(LaunchAsync);

    /// <summary>An empty page, listed in both <c>origins</c> and <c>top_origins</c>, that shares the server's cookies.</summary>
    internal string SameSite => $"http://localhost:{_neighbourPort}";

    /// <summary>An empty page of another site, listed in <c>top_origins</c>.</summary>
    internal string Shop => $"http://shop.localhost:{_neighbourPort}";

    /// <summary>An empty page that is listed nowhere.</summary>
    internal string Stranger => $"http://stranger.localhost:{_neighbourPort}";

    public async ValueTask DisposeAsync()
    {
        if (_neighbour is not null)
        {
            await _neighbour.DisposeAsync();
        }

        if (_site.IsValueCreated && _site.Value.IsCompletedSuccessfully)
        {
            await (await _site.Value).DisposeAsync();
        }
    }

    internal Task<Site> StartAsync() => _site.Value;

    private async Task ServeExampleAsync(HttpContext context)
    {
        var (server, name) = ((await StartAsync()).Url, Path.GetFileName(context.Request.Path.Value!));
        var text = await File.ReadAllTextAsync(Path.Combine(Repository.Root, "examples", "web", "element", name));
        context.Response.ContentType = name switch { "main.js" => "text/javascript", "style.css" => "text/css", _ => "text/html" };
        context.Response.Headers.ContentSecurityPolicy =
            $"default-src 'none'; script-src 'self' {server}; connect-src {server}; style-src 'self'; require-trusted-types-for 'script'";
        await context.Response.WriteAsync(text.Replace("http://localhost:8080", server, StringComparison.Ordinal));
    }

    private async Task<Site> LaunchAsync()
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.ListenLocalhost(_neighbourPort));
        _neighbour = builder.Build();
        _neighbour.Map("/element", example => example.Run(ServeExampleAsync));
        _neighbour.Run(context =>
        {
            context.Response.ContentType = "text/html";
            return context.Response.WriteAsync("<!doctype html><title>Neighbour</title><body>");
        });
        await _neighbour.StartAsync();
        return await Site.StartAsync(("origins", SameSite), ("top_origins", $"{SameSite},{Shop}"));
    }
}
