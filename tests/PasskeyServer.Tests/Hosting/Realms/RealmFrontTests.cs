using PasskeyServer.Contracts;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Hosting.Realms;

public sealed class RealmFrontTests
{
    [Fact]
    public async Task The_Host_chooses_the_realm_and_an_unknown_one_gets_only_the_health_routes()
    {
        await using var server = await TestServer.StartAsync(Store.Sqlite, TestRealm.On);
        var acme = await server.PutRealmAsync("acme", ("rp_id", "xn--bcher-kva.test"), ("public_url", "https://id.bücher.test"));
        ApiClient At(string host) => server.Api.With("Host", host);

        Assert.Equal("localhost", await RpIdAsync(server.Api.With("X-Forwarded-Host", "id.xn--bcher-kva.test")));
        (await At("ID.xn--bcher-kva.test").GetAsync("/client.js")).Is(200);
        Assert.Null(server.Realms().Table.ByName[acme.Name].Running);
        foreach (var host in (string[])["id.xn--bcher-kva.test", "ID.xn--bcher-kva.TEST:8443", "id.xn--bcher-kva.test."])
        {
            Assert.Equal("xn--bcher-kva.test", await RpIdAsync(At(host)));
        }

        Assert.NotNull((await At("id.xn--bcher-kva.test").GetAsync("/")).Is(200).Header("Strict-Transport-Security"));
        Assert.Contains("id.xn--bcher-kva.test", (await At("xn--bcher-kva.test").GetAsync("/.well-known/webauthn")).Is(200).Body);
        foreach (var host in (string[])["xn--bcher-kva.test", "www.id.xn--bcher-kva.test", "127.0.0.1", "[::1]:80", "server:8080"])
        {
            foreach (var path in (string[])["/", "/v1/info", "/client.js", "/v1/session/gate", "/v1/session/check", "/healthy"])
            {
                (await At(host).GetAsync(path)).IsRefused(421, "unknown_host");
            }

            (await At(host).GetAsync("/health/ready")).Is(200);
        }

        Assert.Matches("""GET /v1/info 200.*\[Realm, "acme"\]""", server.Log);
        Assert.Matches("""GET /v1/info 200.*\[Realm, "default"\]""", server.Log);
        Assert.Matches("""Using SQLite.*\[Realm, "acme"\]""", server.Log);
    }

    [Fact]
    public async Task Without_realms_any_Host_is_served_and_no_line_names_a_realm()
    {
        var server = await TestServer.SharedAsync();

        Assert.Equal("localhost", await RpIdAsync(server.Api.With("Host", "server:8080")));
        Assert.DoesNotContain("[Realm,", server.Log);
    }

    [Fact]
    public async Task A_proxy_that_asks_the_default_realm_about_the_app_of_another_is_refused()
    {
        await using var server = await TestServer.StartAsync(Store.Sqlite, TestRealm.On);
        server.Realm("acme").Write(("rp_id", "acme.test"), ("public_url", "https://id.acme.test"), ("cookie_domain", "acme.test"));
        var stranger = (await Person.RegisteredAsync(server.Api)).Api;

        foreach (var path in (string[])["/v1/session/gate", "/v1/session/check"])
        {
            (await stranger.With("X-Original-URL", "https://wiki.acme.test/a").GetAsync(path)).IsRefused(421, "unknown_host");
            (await stranger.With("X-Forwarded-Host", "a.b.ACME.test:8443, proxy").GetAsync(path)).IsRefused(421, "unknown_host");
            (await stranger.With("X-Forwarded-Host", "notacme.test").GetAsync(path)).Is(200);

            // What the visitor adds to the proxy's own header changes nothing.
            (await stranger.With("X-Forwarded-Host", "wiki.acme.test").With("X-Original-URL", server.Url).GetAsync(path)).Is(421);
            (await stranger.With("X-Forwarded-Host", "localhost, wiki.acme.test").GetAsync(path)).Is(421);
            (await stranger.With("X-Original-URL", "https://wiki.acme.test:99999/a").GetAsync(path)).Is(421);
            (await stranger.With("X-Original-URL", "https://other.test/?to=https://wiki.acme.test").GetAsync(path)).Is(200);
        }
    }

    [Fact]
    public async Task Each_realm_shows_its_own_certificate_or_else_the_servers()
    {
        var url = $"https://localhost:{Machine.FreePort()}";
        await using var server = await TestServer.CreateAsync(Store.Sqlite, TestRealm.On, ("listen", url));
        var own = new TestRealm("own", url, server.Folder).Write(("tls_cert", "own/cert.pem"), ("tls_key", "own/key.pem"));
        var heir = new TestRealm("heir", url, server.Folder).Write();
        Assert.Equal((0, 0), ((await server.RunAsync("cert")).ExitCode, (await server.RunAsync("cert", "--realm", "own")).ExitCode));
        await MigratedDatabases.CopySqliteToAsync(Path.Combine(server.Folder, "data"));
        await server.RestartAsync();
        Task<Answer> VisitAsync(string address, string authority) =>
            Https.Client(address, Path.Combine(server.Folder, authority, "ca.pem")).GetAsync("/client.js");

        (await VisitAsync(own.Url, "own")).Is(200);
        (await VisitAsync(heir.Url, "certs")).Is(200);
        (await VisitAsync(url, "certs")).Is(200);
        await Assert.ThrowsAsync<HttpRequestException>(() => VisitAsync(own.Url, "certs"));

        await server.RunAsync("cert", "--realm", "own", "--force");
        server.Realms().Refresh();
        (await VisitAsync(own.Url, "own")).Is(200);
    }

    [Fact]
    public async Task Metrics_carry_the_realm_and_outlive_a_removed_one()
    {
        var metrics = $"http://127.0.0.1:{Machine.FreePort()}";
        await using var server = await TestServer.StartAsync(Store.Sqlite, TestRealm.On, ("metrics_listen", metrics));
        var (gone, kept) = (await server.PutRealmAsync("gone"), await server.PutRealmAsync("kept"));
        (await gone.Api.GetAsync("/v1/info")).Is(200);
        File.Delete(gone.File);
        server.Realms().Refresh();
        await server.Realms().Retirements;

        await kept.RegisterAsync();

        // A request is counted just after its answer.
        var text = "";
        await Eventually.TrueAsync(
            async () => (text = (await new ApiClient(metrics).GetAsync("/metrics")).Is(200).Body).Split('\n').Count(line =>
                line.Contains("realm=\"kept\"") && line.Contains("register")
                && (line.Contains("passkey_ceremonies_total") || line.Contains("http_server_request_duration_seconds_count"))) == 3,
            () => text);
    }

    internal static async Task<string> RpIdAsync(ApiClient api) => (await api.GetAsync("/v1/info")).As<ServerInfo>().RpId;
}
