using System.Text.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace PasskeyServer.Browser.Tests.Support;

/// <summary>The server and an app that shows what it was sent, behind a real proxy with its two recipes from the guides.</summary>
internal sealed class GatedSite : IAsyncDisposable
{
    private readonly Caddy _caddy = new();
    private readonly Nginx _nginx = new();
    private readonly Traefik _traefik = new();
    private WebApplication? _app;
    private Site? _site;

    /// <summary>The server, through the proxy.</summary>
    public ApiClient Id { get; private set; } = null!;

    public ApiClient App { get; private set; } = null!;

    /// <summary>The same app under the same recipe, at a host outside <c>cookie_domain</c>.</summary>
    public string Elsewhere => App.Url.Replace("example", "elsewhere");

    /// <summary>The default realm, with no proxy.</summary>
    public ApiClient Default => _site!.Api;

    public ApiClient Admin => Id.WithBearer(TestServer.AdminKey);

    /// <param name="language">That of the recipe's code block.</param>
    /// <param name="inRealm">Whether the app's users are a realm's, beside a default realm on localhost.</param>
    public async Task StartAsync(string language, bool inRealm)
    {
        var port = language switch { "nginx" => _nginx.Port, "yaml" => _traefik.Port, _ => _caddy.Port };
        (string, string)[] variables =
            [("rp_id", "example.test"), ("public_url", $"https://id.example.test:{port}"), ("cookie_domain", "example.test")];
        _site = await Site.StartAsync([("trusted_proxies", "127.0.0.1"), .. inRealm ? [TestRealm.On] : variables]);
        if (inRealm)
        {
            await _site.AddRealmAsync("family", [("admin_api_key", TestServer.AdminKey), .. variables]);
        }

        var server = $"127.0.0.1:{new Uri(_site.Url).Port}";
        var front = Recipe("reverse-proxy", language).Replace("127.0.0.1:8080", server);
        var recipe = Recipe("gate", language).Replace("server:8080", server).Replace("app:3000", await StartAppAsync());
        var sites = $"{recipe}{recipe.Replace("app.example.test", "app.elsewhere.test")}{front}";
        Func<string, Task<ApiClient>> client;
        switch (language)
        {
            case "nginx":
                _nginx.Start(sites);
                client = _nginx.ClientAsync;
                break;
            case "yaml":
                _traefik.Start(front, recipe.Replace("rule: ", "rule: Host(`app.elsewhere.test`) || "));
                client = _traefik.ClientAsync;
                break;
            default:
                _caddy.Start(sites);
                client = _caddy.ClientAsync;
                await client("app.elsewhere.test");
                break;
        }

        (Id, App) = (await client("id.example.test"), await client("app.example.test"));
    }

    public async ValueTask DisposeAsync()
    {
        _caddy.Dispose();
        _nginx.Dispose();
        _traefik.Dispose();
        await (_app?.DisposeAsync() ?? default);
        await (_site?.DisposeAsync() ?? default);
    }

    // The first block of that language is the whole recipe.
    private static string Recipe(string guide, string language) =>
        ManualPage.Guide(guide).Blocks.First(block => block.Language == language).Code.Replace("example.org", "example.test");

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
