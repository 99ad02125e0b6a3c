namespace PasskeyServer.TestSupport.Proxies;

/// <summary>The server and an <see cref="EchoApp"/>, behind a real proxy with its two recipes from the guides.</summary>
internal sealed class GatedSite(ProxyKind proxy) : IAsyncDisposable
{
    private const string IdHost = "id.example.test";
    private const string AppHost = "app.example.test";
    private const string ElsewhereHost = "app.elsewhere.test";

    private ServerProcess? _server;

    public ProxyProcess Proxy { get; } = ProxyProcess.Of(proxy);

    public EchoApp Echo { get; } = new();

    /// <summary>Whether the app's users are a realm's, beside a default realm on localhost.</summary>
    public bool InRealm { get; init; }

    /// <summary>Takes the place of the guide's recipe for the server. It names the server <c>127.0.0.1:8080</c>.</summary>
    public string? ServerRecipe { get; init; }

    /// <summary>Takes the place of the guide's recipe for the gate.</summary>
    public string? GateRecipe { get; init; }

    /// <summary>Makes the mistake of using the gate's recipe for the server's own host too.</summary>
    public bool GatesSignIn { get; init; }

    /// <summary>The server, through the proxy.</summary>
    public ApiClient Id { get; private set; } = null!;

    public ApiClient App { get; private set; } = null!;

    /// <summary>The same app under the same recipe, at a host outside <c>cookie_domain</c>.</summary>
    public string Elsewhere => App.Url.Replace(AppHost, ElsewhereHost);

    /// <summary>The default realm, with no proxy.</summary>
    public ApiClient Default => new(_server!.Url);

    public ApiClient Admin => Id.WithBearer(TestServer.AdminKey);

    /// <summary>The first block of that language is the whole recipe.</summary>
    public static string Recipe(string guide, string language) =>
        ManualPage.Guide(guide).Blocks.First(block => block.Language == language).Code;

    public async Task StartAsync()
    {
        await Task.WhenAll(StartServerAsync(), Echo.StartAsync());

        var server = $"127.0.0.1:{new Uri(_server!.Url).Port}";
        string Here(string recipe) => recipe.Replace("example.org", "example.test")
            .Replace("127.0.0.1:8080", server).Replace("server:8080", server).Replace("app:3000", $"127.0.0.1:{Echo.Port}");
        var gate = Here(GateRecipe ?? Recipe("gate", Proxy.Language));
        string[] front = GatesSignIn ? [] : [Here(ServerRecipe ?? Recipe("reverse-proxy", Proxy.Language))];
        string[] gatedHosts = GatesSignIn ? [AppHost, IdHost] : [AppHost, ElsewhereHost];
        Proxy.Start(Proxy is Traefik
            ? [.. front, gate.Replace("rule: ", $"rule: Host(`{gatedHosts[1]}`) || ")]
            : [.. front, .. gatedHosts.Select(host => gate.Replace(AppHost, host))]);

        (Id, App) = (await Proxy.ClientAsync(IdHost), await Proxy.ClientAsync(AppHost));

        // Caddy makes a certificate for each host, in its own time.
        if (Proxy is Caddy)
        {
            await Proxy.ClientAsync(gatedHosts[1]);
        }
    }

    /// <summary>Registers a member of <c>family</c>, and gives a browser in which they are signed in.</summary>
    public async Task<TestBrowser> SignInMemberAsync(string? username = null)
    {
        var browser = new TestBrowser(Id, await Person.RegisteredAsync(Id, username), Id.Url);
        await browser.Person.JoinAsync(Admin, "family");
        await browser.SignInAsync();
        return browser;
    }

    public async ValueTask DisposeAsync()
    {
        Proxy.Dispose();
        await Echo.DisposeAsync();
        await (_server?.DisposeAsync() ?? default);
    }

    private async Task StartServerAsync()
    {
        (string, string)[] common = [("admin_api_key", TestServer.AdminKey), ("rate_limit_per_minute", "0"), ("registration", "open")];
        (string, string)[] site =
            [("rp_id", "example.test"), ("public_url", $"https://{IdHost}:{Proxy.Port}"), ("cookie_domain", "example.test")];
        _server = await ServerProcess.StartNewAsync([("trusted_proxies", "127.0.0.1"), .. common, .. InRealm ? [TestRealm.On] : site]);
        if (InRealm)
        {
            // Traefik sends the gate the host of its address, which must then be one of the realm's.
            (string, string)[] inside = Proxy is Traefik ? [("internal_url", $"http://127.0.0.1:{new Uri(_server.Url).Port}")] : [];
            new TestRealm("family", _server.Url, _server.Folder).Write([.. common, .. site, .. inside]);
            await _server.LogsAsync("\"Realm\":\"family\"");
        }
    }
}
