using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Hosting;

public sealed class ProxyTests
{
    [Theory]
    [InlineData("", @"127\.0\.0\.1|::1")]
    [InlineData("10.0.0.0/8", @"127\.0\.0\.1|::1")]
    [InlineData("127.0.0.1, ::1", @"10\.1\.2\.3")]
    [InlineData("127.0.0.1, ::1, 10.0.0.0/8", @"203\.0\.113\.7")]
    public async Task The_client_is_the_last_address_that_no_trusted_proxy_has(string trusted, string client)
    {
        await using var server = await TestServer.StartAsync(Store.Sqlite, ("trusted_proxies", trusted));

        await server.Api.With("X-Forwarded-For", "198.51.100.1, 203.0.113.7, 10.1.2.3").PostAsync("/v1/login/challenge");

        await server.StopAsync();
        Assert.Matches($"""\[Client, "({client})"\]""", server.Log);
    }

    [Fact]
    public async Task HSTS_is_sent_away_from_localhost_only()
    {
        await using var deployed = await TestServer.StartAsync(Store.Sqlite, ("rp_id", "id.example.org"));
        var local = await TestServer.SharedAsync();

        Assert.Equal("max-age=31536000", await HstsAsync(deployed.Api.With("Host", "id.example.org")));
        Assert.Null(await HstsAsync(deployed.Api));
        Assert.Null(await HstsAsync(local.Api));
    }

    [Fact]
    public async Task An_origin_is_allowed_by_configuration_in_any_spelling_and_never_by_Host()
    {
        await using var server = await TestServer.StartAsync(
            Store.Sqlite, ("rp_id", "example.org"), ("origins", "https://App.Example.org:443/"), ("trusted_proxies", "127.0.0.1,::1"),
            ("registration", "open"));
        var viaOther =
            server.Api.With("Host", "other.example.org").With("X-Forwarded-Host", "other.example.org").With("X-Forwarded-Proto", "https");

        (await new Person(server.Api, origin: "https://app.example.org").RegisterAsync()).Is(201);
        (await new Person(viaOther, origin: "https://other.example.org").RegisterAsync()).IsRefused(400, "origin_not_allowed");
    }

    private static async Task<string?> HstsAsync(ApiClient api) => (await api.GetAsync("/health/live")).Header("Strict-Transport-Security");
}
