using PasskeyServer.TestSupport;
using static PasskeyServer.Tests.Hosting.Realms.RealmFrontTests;

namespace PasskeyServer.Tests.Features.OpenId;

public class InternalUrlTests
{
    private const string Discovery = "/.well-known/openid-configuration";

    [Fact]
    public async Task Discovery_at_that_Host_moves_what_backends_call_and_the_issuer_and_the_browsers_routes_stay()
    {
        await using var server = await TestServer.StartAsync(Store.Sqlite, ("internal_url", "http://passkey:8080/"));
        var backend = server.Api.With("Host", "passkey:8080");

        var document = (await backend.GetAsync(Discovery)).Is(200).Json.AsObject();

        string NamesAt(string origin) => string.Join(' ', document
            .Where(member => member.Value!.ToString().StartsWith(origin, StringComparison.Ordinal)).Select(member => member.Key).Order());
        Assert.Equal("authorization_endpoint end_session_endpoint issuer", NamesAt(server.Url));
        Assert.Equal(
            "device_authorization_endpoint introspection_endpoint jwks_uri pushed_authorization_request_endpoint revocation_endpoint "
            + "token_endpoint userinfo_endpoint",
            NamesAt("http://passkey:8080/oauth/"));
        var app = await TestApp.AddAsync(server) with { Api = backend };
        var tokens = await app.SignInAsync(await TestBrowser.SignedInAsync(server));
        Assert.Equal(server.Url, (string?)tokens.Claims["iss"]);
        (await app.UserInfoAsync(tokens.Access)).Is(200);
    }

    [Theory]
    [InlineData("http://passkey:8080", "PassKey:8080", true)]
    [InlineData("http://passkey", "passkey", true)]
    [InlineData("http://passkey", "passkey:80", true)]
    [InlineData("http://[fd00::5]:8080", "[fd00::5]:8080", true)]
    [InlineData("http://id.example.org:8080", "id.example.org:8080", true)]
    [InlineData("http://id.example.org:8080", "id.example.org", false)]
    [InlineData("http://id.example.org", "id.example.org", false)]
    [InlineData("http://passkey:8080", "other:8080", false)]
    public async Task The_port_counts_and_the_public_Host_never_gets_internal_routes(string internalUrl, string host, bool isInternal)
    {
        await using var server = await TestServer.StartAsync(Store.Sqlite, ("rp_id", "id.example.org"), ("internal_url", internalUrl));

        var document = (await server.Api.With("Host", host).GetAsync(Discovery)).Is(200).Json;

        Assert.Equal($"{(isInternal ? internalUrl : "https://id.example.org")}/oauth/token", (string?)document["token_endpoint"]);
    }

    [Theory]
    [InlineData("acme-id")]
    [InlineData("10.0.0.5")]
    [InlineData("[fd00::5]")]
    public async Task It_picks_a_realm_from_the_first_request_on_and_follows_its_file(string host)
    {
        await using var server = await TestServer.CreateAsync(Store.Sqlite, TestRealm.On, ("internal_url", "http://passkey:8080"));
        var acme = server.Realm("acme").Write(("internal_url", $"http://{host}:8080"));
        await server.RestartAsync();
        var backend = server.Api.With("Host", $"{host}:8080");

        var document = (await backend.GetAsync($"/{Discovery}")).Is(200).Json;

        Assert.Equal((acme.Url, $"http://{host}:8080/oauth/token"), ((string?)document["issuer"], (string?)document["token_endpoint"]));
        Assert.Equal("localhost", await RpIdAsync(server.Api.With("Host", "passkey:8080")));
        await server.PutRealmAsync("acme", ("internal_url", "http://moved:8080"));
        (await backend.GetAsync(Discovery)).IsRefused(421, "unknown_host");
        Assert.Equal(acme.Host, await RpIdAsync(server.Api.With("Host", "moved:8080")));
    }

    [Theory]
    [InlineData("internal_url", "http://ZOO-id:9090", "acme and zoo both have the host zoo-id")]
    [InlineData("internal_url", "http://id.zoo.test.:8080", "acme and zoo both have the host id.zoo.test")]
    [InlineData("internal_url", "http://zoo.test", "acme and zoo both have the host zoo.test")]
    [InlineData("internal_url", "http://localhost:8080", "acme and default both have the host localhost")]
    [InlineData("public_url", "https://backend.acme.test", "acme and default both have the host backend.acme.test")]
    public async Task A_realm_that_would_share_such_a_host_is_refused_by_name(string variable, string value, string cause)
    {
        await using var server = await TestServer.StartAsync(Store.Sqlite, TestRealm.On, ("internal_url", "http://backend.acme.test"));
        await server.PutRealmAsync("zoo", ("rp_id", "zoo.test"), ("public_url", "https://id.zoo.test"), ("internal_url", "http://zoo-id"));

        await server.PutRealmAsync("acme", ("rp_id", "acme.test"), ("public_url", "https://acme.test"), (variable, value));

        Assert.Equal(["zoo"], server.Realms().Table.ByName.Keys);
        Assert.Matches($"{cause}.*internal_url", server.Log);
        Assert.Equal("zoo.test", await RpIdAsync(server.Api.With("Host", "zoo-id")));
    }

    [Fact]
    public async Task A_realm_may_have_its_own_public_host_on_another_port()
    {
        await using var server = await TestServer.StartAsync(Store.Sqlite, TestRealm.On);

        var acme = await server.PutRealmAsync("acme", ("internal_url", "http://acme.localhost:1"));

        Assert.Equal($"{acme.Url}/oauth/jwks", (string?)(await acme.Api.GetAsync(Discovery)).Is(200).Json["jwks_uri"]);
    }
}
