using PasskeyServer.Contracts;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Domain.Sessions;

public class CookieTests
{
    [Theory]
    [BothStores]
    public async Task A_cookie_session_reads_refreshes_and_ends(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var request = await new Person(server.Api).PrepareRegistrationAsync() with { Session = "cookie" };
        var registered = await server.Api.With("Origin", server.Url).PostAsync("/v1/register/verify", request);
        var browser = server.Api.With("Cookie", registered.Cookie).With("Origin", server.Url);

        Assert.Null(registered.As<SignIn>(201).RefreshToken);
        Assert.EndsWith("; max-age=2592000; path=/; samesite=lax; httponly", registered.Header("Set-Cookie"));
        (await browser.GetAsync("/v1/me")).Is(200);
        var tokens = (await browser.PostAsync("/v1/session/refresh")).As<Tokens>();
        Assert.Null(tokens.RefreshToken);

        Assert.Equal("passkey_session=", (await browser.PostAsync("/v1/session/logout")).Is(204).Cookie);
        (await browser.GetAsync("/v1/me")).IsRefused(401, "unauthenticated");
        (await server.Api.WithBearer(tokens.AccessToken).GetAsync("/v1/me")).IsRefused(401, "unauthenticated");
    }

    [Theory]
    [InlineData("", "__Host-passkey_session=", "; path=/; secure; samesite=lax; httponly")]
    [InlineData("example.org", "__Secure-passkey_session=", "; domain=example.org; path=/; secure; samesite=lax; httponly")]
    public async Task Under_HTTPS_the_cookie_is_secure_and_prefixed(string domain, string start, string end)
    {
        await using var server = await TestServer.StartAsync(
            Store.Sqlite, ("rp_id", "id.example.org"), ("cookie_domain", domain), ("registration", "open"));
        var request = await new Person(server.Api, origin: "https://id.example.org").PrepareRegistrationAsync() with { Session = "cookie" };

        var answer = (await server.Api.PostAsync("/v1/register/verify", request)).Is(201);

        Assert.StartsWith(start, answer.Header("Set-Cookie"));
        Assert.EndsWith(end, answer.Headers.GetValues("Set-Cookie").First());
        (await server.Api.With("Cookie", answer.Cookie).GetAsync("/v1/me")).Is(200);
    }

    [Theory]
    [InlineData("Origin", "https://evil.example")]
    [InlineData("Origin", "http://localhost:1")]
    [InlineData("Origin", "null")]
    [InlineData("Sec-Fetch-Site", "cross-site")]
    [InlineData("Sec-Fetch-Site", "same-site")]
    public async Task Another_site_can_neither_use_the_cookie_nor_set_it(string header, string value)
    {
        var server = await TestServer.SharedAsync();
        var ada = await Person.RegisteredAsync(server.Api);
        var browser = await ada.LogInWithCookieAsync();
        var crossSite = browser.With(header, value);

        Answer[] answers =
        [
            await crossSite.SendAsync(HttpMethod.Post, "/v1/session/logout"),
            await crossSite.PostAsync("/v1/session/refresh"),
            await crossSite.PostAsync("/v1/login/verify", await ada.PrepareLoginAsync() with { Session = "cookie" }),
            await crossSite.PostAsync(
                "/v1/register/verify", await new Person(server.Api).PrepareRegistrationAsync() with { Session = "cookie" }),
        ];

        Assert.All(answers, answer => answer.IsRefused(403, "cross_site_request"));
        Assert.All(answers, answer => Assert.Null(answer.Header("Set-Cookie")));
        (await browser.GetAsync("/v1/me")).Is(200);
    }

    [Fact]
    public async Task A_cookie_that_is_unreadable_or_guessed_means_signed_out()
    {
        var server = await TestServer.SharedAsync();
        var ada = await Person.RegisteredAsync(server.Api);
        var answer = await server.Api.PostAsync("/v1/login/verify", await ada.PrepareLoginAsync() with { Session = "cookie" });
        Assert.True(Bytes.TryDecode(answer.Cookie.Split('=')[1], out var guessed));
        guessed[^1] ^= 1;

        foreach (var value in (string[])["", "%%%", "AAAA", Bytes.Encode(guessed), ada.Latest.RefreshToken!])
        {
            (await server.Api.With("Cookie", $"passkey_session={value}").GetAsync("/v1/me")).IsRefused(401, "unauthenticated");
        }
    }

    [Fact]
    public async Task CORS_answers_exactly_the_configured_origins_and_follows_a_change()
    {
        await using var server = await TestServer.StartAsync();
        var preflight = server.Api.With("Access-Control-Request-Method", "POST");
        async Task<string?> AllowedAsync(string origin) =>
            (await preflight.With("Origin", origin).SendAsync(HttpMethod.Options, "/v1/login/verify"))
                .Header("Access-Control-Allow-Origin");
        Assert.Null(await AllowedAsync("https://app.example.org"));

        server.Change(("origins", "https://App.Example.org:443/"));

        Assert.Equal("https://app.example.org", await AllowedAsync("https://app.example.org"));
        Assert.Null(await AllowedAsync("https://app.example.org.evil.example"));
        Assert.Null(await AllowedAsync("http://app.example.org"));
        var refused = await server.Api.With("Origin", "https://app.example.org").GetAsync("/v1/me");
        Assert.Equal(("unauthenticated", "true"), (refused.Code, refused.Header("Access-Control-Allow-Credentials")));
    }
}
