using System.Net;
using Microsoft.EntityFrameworkCore;
using PasskeyServer.Contracts;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Domain.Sessions;

/// <summary>A browser that signed in under one <c>cookie_domain</c>, and comes back under another.</summary>
public class CookieDomainTests
{
    private const string Id = "https://id.home.example.org";

    [Theory]
    [InlineData(Id, "", "example.org", "https://app.example.org/a")]
    [InlineData(Id, "home.example.org", "example.org", "https://app.example.org/a")]
    [InlineData(Id, "example.org", "home.example.org", "https://app.home.example.org/a")]
    [InlineData(Id, "example.org", "", $"{Id}/app")]
    [InlineData("http://id.home.localhost", "", "home.localhost", "http://app.home.localhost/a")]
    public async Task It_is_asked_for_a_passkey_once_and_a_sign_out_then_holds_under_either_domain(
        string id, string before, string after, string app)
    {
        await using var server = await StartAsync(Store.Sqlite, id, before);
        var browser = await Browser.SignedInAsync(server, id);

        await RestartAsync(server, after);

        Assert.Contains("id=\"form\"", (await browser.OpenAsync(app)).Is(200).Body);
        await browser.SignInAsync();
        Assert.Equal(browser.Person.Id, (await browser.OpenAsync(app)).Is(200).Header("Remote-User"));

        (await browser.SendAsync(HttpMethod.Post, $"{id}/v1/session/logout")).Is(204);
        Assert.Null((await browser.OpenAsync(app)).Header("Remote-User"));
        await RestartAsync(server, before);
        (await browser.SendAsync(HttpMethod.Get, $"{id}/v1/me")).Is(401);
    }

    [Theory]
    [InlineData(Store.Sqlite, "", "__Host-passkey_session")]
    [InlineData(Store.Postgres, "", "__Host-passkey_session")]
    [InlineData(Store.Sqlite, "home.example.org", "__Secure-passkey_session")]
    public async Task What_a_host_has_seen_of_a_session_is_worthless_once_it_is_no_longer_trusted(Store store, string after, string name)
    {
        await using var server = await StartAsync(store, Id, "example.org");
        var ada = await TestBrowser.SignedInAsync(server, Id);
        var seen = ada.Cookies["__Secure-passkey_session"];
        var token = (await ada.Api.PostAsync("/v1/session/refresh")).As<Tokens>().AccessToken;

        await RestartAsync(server, after);

        (await server.Api.With("Cookie", $"{name}={seen}").PostAsync("/v1/me/recovery-codes")).Is(401);
        (await server.Api.WithBearer(token).PostAsync("/v1/me/recovery-codes")).Is(401);

        // A token session was never in a cookie.
        (await ada.Person.Api.GetAsync("/v1/me")).Is(200);
    }

    [Fact]
    public async Task A_restart_with_the_same_domain_in_another_spelling_signs_nobody_out()
    {
        await using var server = await StartAsync(Store.Sqlite, Id, "");
        await RestartAsync(server, "example.org");
        var ada = await TestBrowser.SignedInAsync(server, Id);

        await RestartAsync(server, ".Example.org");

        (await ada.Api.GetAsync("/v1/me")).Is(200);
    }

    // An earlier release did not record its cookie_domain, so its sessions live on whatever the variable says now.
    [Fact]
    public async Task A_cookie_that_misses_the_app_leads_to_a_page_with_a_new_sign_in_and_not_round_in_circles()
    {
        const string App = "https://app.example.org/a";
        await using var server = await StartAsync(Store.Sqlite, Id, "home.example.org");
        var browser = await Browser.SignedInAsync(server, Id);
        await server.Database.ChangeAsync(db => db.Facts.Where(fact => fact.Name == "cookie_domain").ExecuteDeleteAsync());
        await RestartAsync(server, "example.org");

        var page = WebUtility.HtmlDecode((await browser.OpenAsync(App)).Is(403).Body);

        Assert.Contains("https://app.example.org keeps sending you back here", page);
        Assert.Contains($"{Id}/?return_to={Uri.EscapeDataString(App)}&prompt=login", page);
        await browser.SignInAsync();
        Assert.Equal(browser.Person.Id, (await browser.OpenAsync(App)).Header("Remote-User"));
    }

    [Fact]
    public async Task Redirects_to_many_pages_are_no_loop()
    {
        await using var server = await StartAsync(Store.Sqlite, Id, "example.org");
        var ada = await TestBrowser.SignedInAsync(server, Id);

        foreach (var page in Enumerable.Range(0, 10))
        {
            (await ada.GetAsync($"/?return_to=https://app.example.org/{page}")).Is(302);
        }
    }

    private static Task<TestServer> StartAsync(Store store, string id, string domain) =>
        TestServer.StartAsync(store, ("rp_id", new Uri(id).Host), ("public_url", id), ("cookie_domain", domain), ("registration", "open"));

    private static Task RestartAsync(TestServer server, string domain)
    {
        server.Set(("cookie_domain", domain));
        return server.RestartAsync();
    }

    /// <summary>Sends each cookie only to the hosts that it is for. Any URL but the server's own is a gated app.</summary>
    private sealed class Browser(TestServer server, string id)
    {
        private readonly CookieContainer _jar = new();

        public Person Person { get; } = new(server.Api, origin: id);

        public static async Task<Browser> SignedInAsync(TestServer server, string id)
        {
            var browser = new Browser(server, id);
            (await browser.Person.RegisterAsync()).Is(201);
            await browser.SignInAsync();
            return browser;
        }

        public async Task SignInAsync()
        {
            var request = await Person.PrepareLoginAsync() with { Session = SessionModes.Cookie };
            (await SendAsync(HttpMethod.Post, $"{id}/v1/login/verify", request)).Is(200);
        }

        public async Task<Answer> OpenAsync(string url)
        {
            var answer = await SendAsync(HttpMethod.Get, url);
            for (var redirects = 1; answer.Status == 302; redirects++)
            {
                Assert.True(redirects < 20, "A browser would have given up on these redirects.");
                answer = await SendAsync(HttpMethod.Get, answer.Header("Location")!);
            }

            return answer;
        }

        public async Task<Answer> SendAsync(HttpMethod method, string address, object? body = null)
        {
            var url = new Uri(address);
            var api = server.Api.With("Cookie", _jar.GetCookieHeader(url)).With("Accept", "text/html");
            var answer = await (url.AbsolutePath == "/" || url.AbsolutePath.StartsWith("/v1/", StringComparison.Ordinal)
                ? api.SendAsync(method, url.PathAndQuery, body)
                : api.With("X-Forwarded-Proto", url.Scheme).With("X-Forwarded-Host", url.Host).With("X-Forwarded-Uri", url.PathAndQuery)
                    .GetAsync("/v1/session/gate"));
            foreach (var cookie in answer.Headers.TryGetValues("Set-Cookie", out var set) ? set : [])
            {
                _jar.SetCookies(url, cookie);
            }

            return answer;
        }
    }
}
