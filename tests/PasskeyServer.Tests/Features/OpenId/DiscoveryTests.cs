using System.Text.Json.Nodes;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Features.OpenId;

public class DiscoveryTests
{
    [Fact]
    public async Task Both_documents_give_public_url_as_the_issuer_whatever_the_host_and_only_routes_that_exist()
    {
        var server = await TestServer.SharedAsync();

        var answer = (await server.Api.With("Host", "other.example").GetAsync("/.well-known/openid-configuration")).Is(200);

        var document = answer.Json.AsObject();
        Assert.Equal(answer.Body, (await server.Api.GetAsync("/.well-known/oauth-authorization-server")).Body);
        Assert.Equal((server.Url, $"{server.Url}/oauth/jwks"), ((string?)document["issuer"], (string?)document["jwks_uri"]));
        Assert.Equal(["code"], Values(document["response_types_supported"]));
        Assert.Equal(["S256"], Values(document["code_challenge_methods_supported"]));
        Assert.Equal(
            ["authorization_code", "refresh_token", "client_credentials", DeviceTests.Grant], Values(document["grant_types_supported"]));
        var routes = document.Where(member => member.Key.EndsWith("_endpoint", StringComparison.Ordinal)).ToList();
        Assert.Equal(8, routes.Count);
        await Assert.AllAsync(routes, async route => Assert.Contains(
            (await server.Api.SendAsync(HttpMethod.Post, ((string)route.Value!).Replace(server.Url, ""))).Status, (int[])[303, 400, 401]));

        static IEnumerable<string> Values(JsonNode? list) => list!.AsArray().GetValues<string>();
    }

    [Fact]
    public async Task Every_key_says_what_it_is_for_and_the_released_list_keeps_to_EC_keys()
    {
        var api = (await TestServer.SharedAsync()).Api;

        var keys = (await api.GetAsync("/oauth/jwks")).Is(200).Json["keys"]!.AsArray();

        Assert.Equal(["RSA RS256 sig", "EC ES256 sig"], keys.Select(key => $"{key!["kty"]} {key["alg"]} {key["use"]}"));
        Assert.Equal(
            ["kty n e kid use alg", "kty crv x y kid use alg"], keys.Select(key => string.Join(' ', key!.AsObject().Select(m => m.Key))));
        Assert.True(JsonNode.DeepEquals(keys[1], Assert.Single((await api.GetAsync("/.well-known/jwks.json")).Json["keys"]!.AsArray())));
    }

    [Fact]
    public async Task WebFinger_names_the_issuer_whether_or_not_the_account_exists()
    {
        const string Relation = "http://openid.net/specs/connect/1.0/issuer";
        var server = await TestServer.SharedAsync();

        foreach (var name in new[] { (await Person.RegisteredAsync(server.Api)).Username, "nobody@example.org" })
        {
            var answer = (await server.Api.GetAsync($"/.well-known/webfinger?resource=acct:{name}&rel={Relation}")).Is(200);
            Assert.Equal($$"""{"subject":"acct:{{name}}","links":[{"rel":"{{Relation}}","href":"{{server.Url}}"}]}""", answer.Body);
            Assert.Equal("application/jrd+json", answer.ContentHeaders.ContentType!.MediaType);
        }

        Assert.Empty((await server.Api.GetAsync("/.well-known/webfinger?resource=acct:a@b&rel=other")).Json["links"]!.AsArray());
        (await server.Api.GetAsync("/.well-known/webfinger")).IsRefused(400, "invalid_request");
        (await server.Api.GetAsync("/.well-known/webfinger?resource=https://example.org/")).IsRefused(404, "not_found");
    }

    [Theory]
    [InlineData("GET", "/.well-known/openid-configuration")]
    [InlineData("GET", "/.well-known/webfinger")]
    [InlineData("GET", "/oauth/jwks")]
    [InlineData("GET", "/oauth/userinfo")]
    [InlineData("POST", "/oauth/token")]
    [InlineData("POST", "/oauth/revoke")]
    public async Task Any_page_may_call_the_routes_of_apps_and_none_with_credentials(string method, string path)
    {
        var page = (await TestServer.SharedAsync()).Api.With("Origin", "https://spa.example");

        var preflight = await page.With("Access-Control-Request-Method", method).With("Access-Control-Request-Headers", "authorization")
            .SendAsync(HttpMethod.Options, path);

        Assert.Equal("authorization", preflight.Is(204).Header("Access-Control-Allow-Headers"));
        Assert.All([preflight, await page.SendAsync(new HttpMethod(method), path)], answer => Assert.Equal(
            ("*", null), (answer.Header("Access-Control-Allow-Origin"), answer.Header("Access-Control-Allow-Credentials"))));
    }
}
