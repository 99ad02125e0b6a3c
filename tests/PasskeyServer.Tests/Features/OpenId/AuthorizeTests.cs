using PasskeyServer.Tests.Storage;
using PasskeyServer.TestSupport;
using static PasskeyServer.TestSupport.TestBrowser;

namespace PasskeyServer.Tests.Features.OpenId;

public class AuthorizeTests
{
    private const string NoPkce = "code_challenge=&code_challenge_method=";

    [Theory]
    [InlineData("state=&nonce=")]
    [InlineData("audience=https://api.example.org")]
    [InlineData("display=popup&login_hint=ada&ui_locales=xx&claims_locales=de&acr_values=1 2&extra=1")]
    [InlineData("""claims={"userinfo":{"name":{"essential":true}}}""")]
    [InlineData("response_mode=query")]
    [InlineData("response_mode=fragment")]
    [InlineData("max_age=99999999999999")]
    [InlineData("id_token_hint=not.a.token")]
    public async Task A_harmless_deviation_is_accepted(string change)
    {
        var server = await TestServer.SharedAsync();

        var tokens = await (await TestApp.AddAsync(server)).SignInAsync(await SignedInAsync(server), change);

        Assert.Equal(!change.Contains("nonce="), tokens.Claims.ContainsKey("nonce"));
    }

    [Fact]
    public async Task Scopes_come_in_any_order_unknown_ones_are_dropped_and_the_answer_says_what_was_granted()
    {
        var server = await TestServer.SharedAsync();
        var app = await TestApp.AddAsync(server);
        var code = await app.CodeAsync(await SignedInAsync(server), "scope=phone email roles openid");

        var tokens = new AppTokens(await app.RedeemAsync(code, "scope=openid groups&audience=x"));
        var refreshed = new AppTokens(await app.RefreshAsync(tokens.Refresh, "scope=phone email roles openid"));

        Assert.Equal(("openid email", "openid email"), ((string?)tokens.Json["scope"], (string?)refreshed.Json["scope"]));
    }

    [Fact]
    public async Task A_plain_OAuth_app_gets_no_ID_token_and_can_still_read_userinfo()
    {
        var server = await TestServer.SharedAsync();
        var (app, ada) = (await TestApp.AddAsync(server), await SignedInAsync(server));

        var tokens = await app.SignInAsync(ada, "scope=profile");

        Assert.Null(tokens.Json["id_token"]);
        Assert.Equal(ada.Person.Id, (string?)(await app.UserInfoAsync(tokens.Access)).Is(200).Json["sub"]);
    }

    [Fact]
    public async Task PKCE_is_required_of_public_apps_only_and_cannot_be_added_afterwards()
    {
        var server = await TestServer.SharedAsync();
        var (app, open) = (await TestApp.AddAsync(server), await TestApp.AddAsync(server, TestApp.Usual with { Public = true }));
        var ada = await SignedInAsync(server);
        var code = await app.CodeAsync(ada, NoPkce);

        (await app.RedeemAsync(code)).IsOAuthError("invalid_request");
        (await app.RedeemAsync(code, "code_verifier=")).Is(200);
        Assert.Contains("PKCE", Redirected(await ada.GetAsync(open.AuthorizeUrl(NoPkce)))["error_description"]);
        (await open.RefreshAsync((await open.SignInAsync(ada)).Refresh)).Is(200);
    }

    [Theory]
    [InlineData("response_type=", "invalid_request")]
    [InlineData("response_type=token", "unsupported_response_type")]
    [InlineData("response_type=code id_token", "unsupported_response_type")]
    [InlineData("response_type=none", "unsupported_response_type")]
    [InlineData("response_mode=web_message", "invalid_request")]
    [InlineData("request=eyJhbGciOiJub25lIn0.e30.", "request_not_supported")]
    [InlineData("request_uri=https://app.example.org/request.jwt", "request_uri_not_supported")]
    [InlineData("code_challenge_method=plain", "invalid_request")]
    [InlineData("code_challenge_method=", "invalid_request")]
    [InlineData("code_challenge=short", "invalid_request")]
    [InlineData("prompt=none login", "invalid_request")]
    [InlineData("prompt=none create", "invalid_request")]
    [InlineData("max_age=-1", "invalid_request")]
    [InlineData("resource=https://api.example.org", "invalid_target")]
    public async Task A_harmful_one_goes_back_to_the_app_as_an_error(string change, string error)
    {
        var server = await TestServer.SharedAsync();

        var answer = await server.Api.GetAsync((await TestApp.AddAsync(server)).AuthorizeUrl(change));

        Assert.StartsWith(TestApp.Callback, answer.Header("Location"));
        Assert.Equal(
            (error, "the state", server.Url), (Redirected(answer)["error"], Redirected(answer)["state"], Redirected(answer)["iss"]));
    }

    [Theory]
    [InlineData("app.immich:///oauth-callback", true)]
    [InlineData("https://app.example.org/callback?tenant=1", true)]
    [InlineData("http://127.0.0.1:49152/cb", true)]
    [InlineData("http://[::1]:49152/cb", true)]
    [InlineData("http://localhost:49152/cb", true)]
    [InlineData("http://localhost/cb", true)]
    [InlineData("app.immich:/oauth-callback", false)]
    [InlineData("https://app.example.org/callback", false)]
    [InlineData("https://app.example.org/callback/?tenant=1", false)]
    [InlineData("https://APP.example.org/callback?tenant=1", false)]
    [InlineData("https://app.example.org:443/callback?tenant=1", false)]
    [InlineData("https://app.example.org/callback?tenant=1#x", false)]
    [InlineData("http://app.localhost:2/cb", false)]
    [InlineData("http://127.0.0.1:49152/other", false)]
    [InlineData("http://127.0.0.1:99999/cb", false)]
    [InlineData("http://localhost:80@other.example/cb", false)]
    [InlineData("http://localhost.other.example/cb", false)]
    public async Task A_redirect_address_is_compared_as_text_apart_from_a_loopback_port(string address, bool fits)
    {
        var server = await TestServer.SharedAsync();
        string[] registered =
        [
            "app.immich:///oauth-callback", "https://app.example.org/callback?tenant=1", "http://127.0.0.1/cb", "http://[::1]/cb",
            "http://localhost:8000/cb", "http://app.localhost:1/cb",
        ];
        var app = await TestApp.AddAsync(server, new("Photos") { RedirectUris = registered, SkipConsent = true });
        app = app with { RedirectUri = address };

        var answer = await (await SignedInAsync(server)).GetAsync(app.AuthorizeUrl());

        if (fits)
        {
            Assert.StartsWith(address, answer.Header("Location"));
            (await app.RedeemAsync(Redirected(answer)["code"])).Is(200);
        }
        else
        {
            Assert.Contains($"redirect_uri: {address}", answer.Page(400));
            Assert.Contains("not one of the app's redirectUris", answer.Page(400));
        }
    }

    [Theory]
    [InlineData("client_id=nobody", "", "No app has this client_id")]
    [InlineData("client_id=", "", "client_id")]
    [InlineData("redirect_uri=", "", "redirect_uri is missing")]
    [InlineData("redirect_uri=https://other.example/&response_type=&prompt=none", "", "redirect_uri: https://other.example/")]
    [InlineData("redirect_uri=<b>Call us now</b>", "", "<b>Call%20us%20now</b>")]
    [InlineData("", "&redirect_uri=https://other.example/", "sent twice")]
    [InlineData("nonce=", "&nonce=%00", "NUL")]
    public async Task What_cannot_go_back_is_a_page_that_names_the_cause(string change, string more, string cause)
    {
        var server = await TestServer.SharedAsync();

        var answer = await server.Api.GetAsync((await TestApp.AddAsync(server)).AuthorizeUrl(change) + more);

        Assert.Contains(cause, answer.Page(400));
        Assert.DoesNotContain("<b>", answer.Body);
    }

    [Fact]
    public async Task A_request_that_is_too_long_to_come_back_from_the_sign_in_page_says_so()
    {
        var server = await TestServer.SharedAsync();
        var app = await TestApp.AddAsync(server);

        var longest = await server.Api.GetAsync(app.AuthorizeUrl($"state={new string('s', 6200)}&login_hint={new string('h', 400)}"));

        (await server.Api.GetAsync(longest.Is(302).Header("Location")![server.Url.Length..].Replace("/?", "/health/live?"))).Is(200);
        Assert.Contains("over 7000", (await server.Api.GetAsync(app.AuthorizeUrl($"state={new string('s', 7000)}"))).Page(400));
    }

    [Fact]
    public async Task A_POST_from_another_site_becomes_a_GET_that_brings_the_cookie()
    {
        var server = await TestServer.SharedAsync();
        var (app, ada) = (await TestApp.AddAsync(server, TestApp.Usual with { SkipConsent = true }), await SignedInAsync(server));

        var turned = await server.Api.With("Origin", "https://app.example.org")
            .PostAsync("/oauth/authorize", new FormUrlEncodedContent(TestApp.Form(app.Request())));

        (await app.RedeemAsync(Redirected(await ada.GetAsync(turned.Is(303).Header("Location")!))["code"])).Is(200);
    }

    [Fact]
    public async Task Form_post_is_a_page_whose_policy_lets_it_send_itself_and_no_step_cuts_a_popup_off()
    {
        var server = await TestServer.SharedAsync();
        var (app, ada) = (await TestApp.AddAsync(server), await SignedInAsync(server));
        var url = app.AuthorizeUrl("response_mode=form_post&state=\"><script>");

        var consent = await ada.GetAsync(url);
        var page = await ada.PressAsync(consent);

        var (action, fields) = FormOf(page);
        Assert.Equal((TestApp.Callback, "\"><script>", server.Url), (action, fields["state"], fields["iss"]));
        Assert.Contains("script-src 'sha256-", page.Header("Content-Security-Policy"));
        Assert.All([consent, page], answer => Assert.DoesNotContain("form-action", answer.Header("Content-Security-Policy")));
        Assert.All(
            [await server.Api.GetAsync(url), consent, page], a => Assert.Equal("unsafe-none", a.Header("Cross-Origin-Opener-Policy")));
        (await app.RedeemAsync(fields["code"])).Is(200);
    }

    [Theory]
    [BothStores]
    public async Task A_strangers_request_writes_nothing(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        var app = await TestApp.AddAsync(server);
        var before = await StorageTests.DumpAsync(server.Database);

        foreach (var change in new[] { "", "prompt=login", "prompt=none", "client_id=x", "id_token_hint=e30.e30.AA", "response_type=x" })
        {
            Assert.InRange((await server.Api.GetAsync(app.AuthorizeUrl(change))).Status, 302, 400);
        }

        (await server.Api.GetAsync("/device?user_code=BBBB-BBBB")).Is(302);
        Assert.Equal(before, await StorageTests.DumpAsync(server.Database));
    }
}
