using System.Text.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace PasskeyServer.Browser.Tests.Support;

/// <summary>The server and an app that shows what it was sent, behind a real proxy with its recipe from docs/guides/gate.md.</summary>
internal sealed class GatedSite : IAsyncDisposable
{
    private readonly Caddy _caddy = new();
    private readonly Nginx _nginx = new();
    private WebApplication? _app;
    private Site? _site;

    /// <summary>The server, through the proxy.</summary>
    public ApiClient Id { get; private set; } = null!;

    public ApiClient App { get; private set; } = null!;

    /// <summary>The same app under the same recipe, at a host outside <c>cookie_domain</c>.</summary>
    public string Elsewhere => App.Url.Replace("example", "elsewhere");

    public ApiClient Admin => Id.WithBearer(TestServer.AdminKey);

    /// <param name="language">That of the recipe's code block.</param>
    public async Task StartAsync(string language)
    {
        var port = language == "nginx" ? _nginx.Port : _caddy.Port;
        _site = await Site.StartAsync(
            ("rp_id", "example.test"), ("public_url", $"https://id.example.test:{port}"), ("cookie_domain", "example.test"),
            ("trusted_proxies", "127.0.0.1"));
        var server = $"127.0.0.1:{new Uri(_site.Url).Port}";
        var recipe = (await File.ReadAllTextAsync(Path.Combine(Repository.Root, "docs", "guides", "gate.md")))
            .Split($"```{language}")[1].Split("```")[0]
            .Replace("example.org", "example.test").Replace("server:8080", server).Replace("app:3000", await StartAppAsync());
        recipe += recipe.Replace("example.test", "elsewhere.test");
        if (language == "nginx")
        {
            _nginx.Start($$"""
                {{recipe}}
                server {
                    listen 443 ssl;
                    server_name id.example.test;
                    ssl_certificate /etc/ssl/app.crt;
                    ssl_certificate_key /etc/ssl/app.key;
                    location / { proxy_pass http://{{server}}; proxy_buffering off; }
                }
                """);
            (Id, App) = (await _nginx.ClientAsync("id.example.test"), await _nginx.ClientAsync("app.example.test"));
        }
        else
        {
            _caddy.Start($"{recipe}\nid.example.test {{\nreverse_proxy {server}\n}}");
            (Id, App) = (await _caddy.ClientAsync("id.example.test"), await _caddy.ClientAsync("app.example.test"));
            await _caddy.ClientAsync("app.elsewhere.test");
        }
    }

    public async ValueTask DisposeAsync()
    {
        _caddy.Dispose();
        _nginx.Dispose();
        await (_app?.DisposeAsync() ?? default);
        await (_site?.DisposeAsync() ?? default);
    }

    private async Task<string> StartAppAsync()
    {
        var port = Machine.FreePort();
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.ListenLocalhost(port));
        _app = builder.Build();
        _app.Run(async context =>
        {
            using var body = new StreamReader(context.Request.Body);
            var seen = context.Request.Headers.ToDictionary(header => header.Key.ToLowerInvariant(), header => header.Value.ToString());
            seen["body"] = await body.ReadToEndAsync();
            context.Response.ContentType = "text/plain";
            await context.Response.WriteAsync(JsonSerializer.Serialize(seen));
        });
        await _app.StartAsync();
        return $"127.0.0.1:{port}";
    }
}
