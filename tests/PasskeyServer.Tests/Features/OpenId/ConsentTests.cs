using PasskeyServer.Contracts;
using PasskeyServer.TestSupport;
using static PasskeyServer.TestSupport.TestBrowser;

namespace PasskeyServer.Tests.Features.OpenId;

public class ConsentTests
{
    private const string Home = "https://id.example.org";
    private const string Sibling = "https://shop.example.org";

    [Theory]
    [BothStores]
    public async Task Consent_is_asked_once_for_each_app_and_set_of_scopes(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var (app, other, ada) = (await TestApp.AddAsync(server), await TestApp.AddAsync(server), await SignedInAsync(server));

        await app.CodeAsync(ada, "scope=openid profile");

        (await ada.GetAsync(app.AuthorizeUrl("scope=profile"))).Is(302);
        (await ada.GetAsync(other.AuthorizeUrl())).Page();
        (await (await SignedInAsync(server)).GetAsync(app.AuthorizeUrl())).Page();
        (await ada.GetAsync(app.AuthorizeUrl("prompt=consent"))).Page();
        (await ada.PressAsync(await ada.GetAsync(app.AuthorizeUrl("scope=openid email")))).Is(303);
        (await ada.GetAsync(app.AuthorizeUrl("scope=email profile openid"))).Is(302);
    }

    [Fact]
    public async Task The_page_says_in_the_asked_language_what_the_app_gets_and_that_there_is_no_address()
    {
        var server = await TestServer.SharedAsync();
        var (app, ada) = (await TestApp.AddAsync(server, TestApp.Usual with { Name = "<i>Wiki</i>" }), await SignedInAsync(server));

        var answer = await ada.GetAsync(app.AuthorizeUrl("scope=openid email offline_access"));

        Assert.All(
            ["Sign in to <i>Wiki</i>?", "Your account has none", "after you sign out", ada.Person.Username, "app.example.org."],
            text => Assert.Contains(text, answer.Page()));
        Assert.DoesNotContain("<i>", answer.Body);
        Assert.DoesNotContain("which groups", answer.Body);
        Assert.Contains("Erlauben", (await ada.GetAsync(app.AuthorizeUrl("ui_locales=xx de-CH en"))).Page());
    }

    [Fact]
    public async Task A_no_goes_back_to_the_app_and_is_not_remembered()
    {
        var server = await TestServer.SharedAsync();
        var (app, ada) = (await TestApp.AddAsync(server), await SignedInAsync(server));

        var sent = Redirected(await ada.PressAsync(await ada.GetAsync(app.AuthorizeUrl()), "deny"));

        Assert.Equal(("access_denied", "the state", false), (sent["error"], sent["state"], sent.ContainsKey("code")));
        (await ada.GetAsync(app.AuthorizeUrl())).Page();
    }

    [Theory]
    [InlineData("http://127.0.0.1/cb", true, false, true)]
    [InlineData("org.example.app:/cb", true, false, true)]
    [InlineData("org.example.app:/cb", true, true, false)]
    [InlineData("org.example.app:/cb", false, false, false)]
    [InlineData(TestApp.Callback, true, false, false)]
    public async Task A_public_app_on_the_device_gets_a_press_every_time(string address, bool isPublic, bool skipConsent, bool asks)
    {
        var server = await TestServer.SharedAsync();
        var app = await TestApp.AddAsync(server, new("Tool") { RedirectUris = [address], Public = isPublic, SkipConsent = skipConsent });
        var ada = await SignedInAsync(server);

        await app.SignInAsync(ada);

        (await ada.GetAsync(app.AuthorizeUrl())).Is(asks ? 200 : 302);
    }

    [Fact]
    public async Task Consent_cannot_be_framed_read_or_forged_even_by_a_trusted_origin()
    {
        await using var server = await TestServer.StartAsync(
            Store.Sqlite, ("rp_id", "example.org"), ("public_url", Home), ("origins", Sibling), ("top_origins", Sibling),
            ("registration", "open"));
        var (app, ada, eve) = (await TestApp.AddAsync(server), await SignedInAsync(server, Home), await SignedInAsync(server, Home));
        var page = await ada.GetAsync(app.AuthorizeUrl());
        var (action, fields) = FormOf(page);
        fields["decision"] = "allow";

        Assert.Equal("DENY", page.Header("X-Frame-Options"));
        Assert.EndsWith("frame-ancestors 'none'", page.Header("Content-Security-Policy"));
        var respelled = app.AuthorizeUrl().Replace("/authorize", "/AUTHORIZE/");
        foreach (var path in new[] { app.AuthorizeUrl(), respelled, "/device", "/oauth/logout" })
        {
            Assert.Null((await ada.Api.With("Origin", Sibling).GetAsync(path)).Is(200).Header("Access-Control-Allow-Origin"));
        }

        (await ada.PressAsync(page, from: Sibling)).Page(403);
        (await ada.PressAsync(page, from: "null")).Page(403);
        (await ada.PostAsync(action, new() { ["decision"] = "allow" })).Page(403);
        (await ada.PostAsync(action.Replace("scope=openid", "scope=openid+email"), fields)).Page(403);
        (await ada.PressAsync(await eve.GetAsync(app.AuthorizeUrl()))).Page(403);
        (await ada.GetAsync($"{app.AuthorizeUrl()}&decision=allow&approval={fields["approval"]}")).Page();
        Assert.Empty((await ada.Api.GetAsync("/v1/me/apps")).As<Page<UserApp>>().Items);
        Assert.Contains("code", Redirected(await ada.PressAsync(page)));
    }

    [Fact]
    public async Task A_sibling_host_that_sees_the_session_cookie_cannot_sign_in_to_an_app_with_it()
    {
        await using var server = await TestServer.StartAsync(
            Store.Sqlite, ("rp_id", "example.org"), ("public_url", Home), ("origins", Sibling), ("cookie_domain", "example.org"),
            ("registration", "open"));
        var (app, ada, eve) = (await TestApp.AddAsync(server), await SignedInAsync(server, Home), await SignedInAsync(server, Home));
        await app.CodeAsync(ada);
        var page = await ada.GetAsync(app.AuthorizeUrl("prompt=consent"));

        foreach (var stolen in new[] { "", eve.Cookies["__Host-passkey_home"] })
        {
            ada.Cookies["__Host-passkey_home"] = stolen;
            (await ada.Api.GetAsync("/v1/me")).Is(200);
            Assert.Equal("login", Redirected(await ada.GetAsync(app.AuthorizeUrl()))["prompt"]);
            Assert.Equal("login", Redirected(await ada.PressAsync(page))["prompt"]);
            Assert.Equal("login", Redirected(await ada.GetAsync("/device"))["prompt"]);
            Assert.Equal("login_required", Redirected(await ada.GetAsync(app.AuthorizeUrl("prompt=none")))["error"]);
        }

        // What counts is the origin that the authenticator signed, whatever header a sibling's server sends with it.
        foreach (var origin in new[] { Sibling, Home })
        {
            var (person, api) = (new Person(server.Api, origin: origin), server.Api.With("Origin", Home));
            var made = await api.PostAsync("/v1/register/verify", await person.PrepareRegistrationAsync() with { Session = "cookie" });
            var signedIn = await api.PostAsync("/v1/login/verify", await person.PrepareLoginAsync() with { Session = "cookie" });
            Assert.All([made.Is(201), signedIn.Is(200)], answer => Assert.Equal(
                origin == Home ? ["max-age=2592000; path=/; secure; samesite=lax; httponly"] : [],
                answer.Headers.GetValues("Set-Cookie").Where(c => c.StartsWith("__Host-", StringComparison.Ordinal))
                    .Select(c => c.Split("; ", 2)[1])));
        }
    }

    [Fact]
    public async Task A_sibling_host_cannot_make_itself_a_way_in_with_the_session_cookie()
    {
        await using var server = await TestServer.StartAsync(
            Store.Sqlite, ("rp_id", "example.org"), ("public_url", Home), ("origins", Sibling), ("cookie_domain", "example.org"),
            ("registration", "open"));
        var ada = await SignedInAsync(server, Home);
        (await ada.Api.PostAsync("/v1/me/enrollments")).Is(201);
        var atHome = ada.Api;
        ada.Cookies.Remove("__Host-passkey_home");

        var byToken = server.Api.WithBearer((await ada.Api.PostAsync("/v1/session/refresh")).As<Tokens>().AccessToken);
        foreach (var sibling in (ApiClient[])[ada.Api, byToken, atHome.With("Origin", Sibling)])
        {
            foreach (var route in (string[])["enrollments", "recovery-codes", "passkeys/challenge", "email"])
            {
                Assert.Contains("cookie_domain", (await sibling.PostAsync($"/v1/me/{route}")).IsRefused(403, "reauthentication_required"));
            }

            (await sibling.GetAsync($"/auth/register_start/{ada.Person.Username}")).IsRefused(409, "username_taken");
        }

        (await atHome.With("Origin", Home).PostAsync("/v1/me/enrollments")).Is(201);
        (await ada.Person.Api.PostAsync("/v1/me/enrollments")).Is(201);

        // Nor can a sibling take the recovery codes away, by ending the session that made them.
        (await ada.Person.Api.PostAsync("/v1/me/recovery-codes")).Is(201);
        var maker = $"/v1/me/sessions/{AppTokens.Part(ada.Person.Latest.AccessToken)["sid"]}";
        (await ada.Api.DeleteAsync(maker)).IsRefused(403, "reauthentication_required");
        (await atHome.With("Origin", Home).DeleteAsync(maker)).Is(204);
        (await ada.Person.LogInAsync()).Is(200);
        (await ada.Api.DeleteAsync($"/v1/me/sessions/{AppTokens.Part(ada.Person.Latest.AccessToken)["sid"]}")).Is(204);

        // A session that began on another page gets the cookie by a passkey check on ours.
        var challenge = (await ada.Api.PostAsync("/v1/me/confirm/challenge")).As<RequestChallengeResponse>();
        var check = new ConfirmVerifyRequest(challenge.Ceremony, ada.Person.Authenticator.Get(challenge.PublicKey));
        ada.Cookies["__Host-passkey_home"] = (await ada.Api.PostAsync("/v1/me/confirm/verify", check)).Is(200).Cookie.Split('=', 2)[1];
        (await ada.Api.PostAsync("/v1/me/enrollments")).Is(201);
    }

    [Theory]
    [BothStores]
    public async Task Someone_outside_the_apps_groups_is_told_so_and_offered_another_account(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var (ada, group) = (await SignedInAsync(server), $"staff-{Guid.NewGuid():N}");
        var app = await TestApp.AddAsync(server, TestApp.Usual with { Groups = [group.ToUpperInvariant()], SkipConsent = true });

        var page = (await ada.GetAsync(app.AuthorizeUrl())).Page(403);

        Assert.Contains("You don’t have access to Wiki", page);
        Assert.Contains("prompt=select_account", page);
        await ada.Person.JoinAsync(server.Admin, group);
        await app.SignInAsync(ada);
        (await server.Admin.DeleteAsync($"/v1/admin/groups/{group}")).Is(204);
        (await ada.GetAsync(app.AuthorizeUrl())).Page(403);
    }
}
