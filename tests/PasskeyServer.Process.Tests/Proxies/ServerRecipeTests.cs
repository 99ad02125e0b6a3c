using PasskeyServer.TestSupport;
using PasskeyServer.TestSupport.Proxies;

namespace PasskeyServer.ProcessTests.Proxies;

/// <summary>The recipes that put a proxy in front of the server itself.</summary>
[Collection<GatedSites>]
public sealed class ServerRecipeTests(GatedSites.Fixture sites)
{
    [Theory]
    [MemberData(nameof(GatedSites.EveryProxy), MemberType = typeof(GatedSites))]
    public async Task The_guides_recipe_serves_the_server(ProxyKind proxy) => await AssertServesAsync(await sites.BehindAsync(proxy));

    [Theory]
    [MemberData(nameof(GatedSites.EveryCaddy), MemberType = typeof(GatedSites))]
    public async Task The_Caddyfile_of_Compose_serves_the_server_beside_a_gated_app(ProxyKind proxy)
    {
        var caddyfile = File.ReadAllText(Path.Combine(Repository.Root, "deploy", "Caddyfile"));
        await using var site = new GatedSite(proxy) { ServerRecipe = caddyfile };
        site.Proxy.Environment["DOMAIN"] = "id.example.test";
        await site.StartAsync();

        await AssertServesAsync(site);
    }

    private static async Task AssertServesAsync(GatedSite site)
    {
        await AssertTheAddressCannotBeForgedAsync(site);
        await AssertLongRequestsPassAsync(site);
        await AssertBurstsAreKeptApartAsync(site);
    }

    private static async Task AssertTheAddressCannotBeForgedAsync(GatedSite site)
    {
        const string Forged = "203.0.113.7";
        var forger = site.Id.With("X-Forwarded-For", Forged).With("X_Forwarded_For", Forged).With("Forwarded", $"for={Forged}");
        var sessions = (await (await Person.RegisteredAsync(forger)).Api.GetAsync("/v1/me/sessions")).Is(200);

        Assert.Equal("127.0.0.1", (string?)sessions.Json["items"]![0]!["address"]);
        Assert.Equal("max-age=31536000", sessions.Header("Strict-Transport-Security"));
    }

    // Every host under the domain can add to the cookies, and the redirect repeats the URL.
    private static async Task AssertLongRequestsPassAsync(GatedSite site)
    {
        var ada = await site.SignInMemberAsync();
        var (url, others) = ($"{site.App.Url}/{new string('p', 7_500)}", $"others={new string('c', 16_000)}");

        var answer = await site.Id.With("Cookie", $"{others}; {ada.CookieHeader()}").GetAsync($"/?return_to={Uri.EscapeDataString(url)}");

        Assert.Equal(url, answer.Is(302).Header("Location"));
    }

    private static async Task AssertBurstsAreKeptApartAsync(GatedSite site)
    {
        TestBrowser?[] visitors = [await site.SignInMemberAsync(), await site.SignInMemberAsync(), null];
        async Task VisitAsync(TestBrowser? visitor)
        {
            var answer = await site.Id.With("Cookie", visitor?.CookieHeader() ?? "").GetAsync("/v1/session/check");
            Assert.Equal((visitor is null ? 401 : 200, visitor?.Person.Id), (answer.Status, answer.Header("Remote-User")));
        }

        for (var burst = 0; burst < 10; burst++)
        {
            await Task.WhenAll(Enumerable.Range(0, 60).Select(index => VisitAsync(visitors[index % visitors.Length])));
        }
    }
}
