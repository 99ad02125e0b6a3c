using PasskeyServer.TestSupport;
using PasskeyServer.TestSupport.Proxies;
using static PasskeyServer.TestSupport.TestBrowser;

namespace PasskeyServer.Tests.Features.OpenId;

/// <summary>The largest ID tokens as hints, for a user whose groups have more claims than one can hold.</summary>
public sealed class IdTokenHintTests : IAsyncLifetime, IDisposable
{
    private const string Bye = "https://app.example.org/bye";

    private readonly ProxyProcess _nginx = ProxyProcess.Of(ProxyKind.Nginx);
    private TestServer _server = null!;
    private TestApp _app = null!;
    private TestBrowser _ada = null!;
    private string _hint = null!;

    public async ValueTask InitializeAsync()
    {
        _server = await TestServer.StartAsync();
        _app = await TestApp.AddAsync(_server, TestApp.Usual with { LogoutRedirectUris = [Bye] });
        _ada = await SignedInAsync(_server);
        foreach (var (name, length) in new[] { ("first", 3000), ("second", 3000), ("third", 650) })
        {
            await TokenSizeTests.JoinWithClaimAsync(_server, _ada, name, length);
        }

        _hint = $"id_token_hint={(await _app.SignInAsync(_ada, "scope=openid profile")).Identity}";
        Assert.True(_hint.Length > 5900, $"{_hint.Length}");
    }

    [Theory]
    [InlineData("GET")]
    [InlineData("POST")]
    public async Task It_signs_out_through_a_proxy_whose_request_line_holds_8_KB(string method)
    {
        var (browser, state) = (await BehindNginxAsync(), new string('s', 1500));
        var session = _ada.Api;

        var answer = await SendAsync(browser, method, "/oauth/logout", $"{_hint}&post_logout_redirect_uri={Bye}&state={state}");

        Assert.Equal($"{Bye}?state={state}", answer.Is(302).Header("Location"));
        (await session.GetAsync("/v1/me")).Is(401);
    }

    [Theory]
    [InlineData("GET")]
    [InlineData("POST")]
    public async Task It_survives_the_sign_in_page_and_consent_through_that_proxy(string method)
    {
        var (browser, state) = (await BehindNginxAsync(), new string('s', 1500));
        browser.Cookies.Clear();

        var toSignIn = await SendAsync(browser, method, "/oauth/authorize", _app.Request($"{_hint}&state={state}&prompt=consent"));
        (await browser.GetAsync(toSignIn.Is(302).Header("Location")!)).Page();
        await browser.SignInAsync();
        var back = Redirected(await browser.PressAsync(await browser.GetAsync(Redirected(toSignIn)["return_to"])));

        Assert.Equal(state, back["state"]);
        Assert.Equal(_ada.Person.Id, (string?)new AppTokens(await _app.RedeemAsync(back["code"])).Claims["sub"]);
    }

    [Theory]
    [InlineData("GET")]
    [InlineData("POST")]
    [InlineData("PUSH")]
    public async Task It_still_names_its_user_and_nobody_else_gets_a_code(string method)
    {
        var bob = await SignedInAsync(_server);
        var request = _app.Request($"{_hint}&state={new string('s', 4000)}");

        var toSignIn = Redirected(await SendAsync(bob, method, "/oauth/authorize", request));

        Assert.Equal("select_account", toSignIn["prompt"]);
        Assert.Equal("login_required", Redirected(await bob.GetAsync(toSignIn["return_to"]))["error"]);
        Assert.Contains("code", Redirected(await SendAsync(_ada, method, "/oauth/authorize", $"{request}&prompt=none")));
    }

    [Theory]
    [InlineData("GET")]
    [InlineData("POST")]
    public async Task It_ends_its_session_when_a_backend_sends_it_with_no_cookie(string method)
    {
        var backend = new TestBrowser(_server.Api, _ada.Person, _server.Url);

        (await SendAsync(backend, method, "/oauth/logout", _hint)).Page();

        (await _ada.Api.GetAsync("/v1/me")).Is(401);
    }

    [Fact]
    public async Task A_hint_that_was_changed_on_its_way_names_nobody()
    {
        var posted = await _ada.PostAsync("/oauth/logout", TestApp.Form(_hint));
        var carried = Redirected(posted)["id_token_hint"];
        var middle = carried.Length / 2;
        var changed = $"{carried[..middle]}{(carried[middle] == 'A' ? 'B' : 'A')}{carried[(middle + 1)..]}";

        Assert.Contains("Sign out?", (await _ada.GetAsync($"/oauth/logout?id_token_hint={changed}")).Page());
        Assert.Contains("Sign out?", (await SendAsync(_ada, "POST", "/oauth/logout", $"{_hint[..^8]}AAAAAAAA")).Page());
        (await _app.UserInfoAsync(carried)).IsOAuthError("invalid_token", 401);
        Assert.False(await _app.IsActiveAsync(carried));
        (await _ada.Api.GetAsync("/v1/me")).Is(200);
    }

    public ValueTask DisposeAsync() => _server.DisposeAsync();

    public void Dispose() => _nginx.Dispose();

    private async Task<Answer> SendAsync(TestBrowser browser, string method, string path, string parameters) => await browser.GetAsync(
        method switch
        {
            "GET" => path + TestApp.Query(parameters),
            "POST" => (await browser.PostAsync(path, TestApp.Form(parameters))).Is(303).Header("Location")!,
            _ => $"{path}?client_id={_app.Id}&request_uri={(await _app.PostAsync("par", parameters)).Is(201).Json["request_uri"]}",
        });

    // By default nginx takes 8 KB in a request line, and 4 KB in the headers of our answer.
    private async Task<TestBrowser> BehindNginxAsync()
    {
        _nginx.Start($$"""
            server {
                listen 443 ssl;
                server_name id.example.test;
                ssl_certificate /etc/ssl/app.crt;
                ssl_certificate_key /etc/ssl/app.key;
                location / { proxy_pass {{_server.Url.Replace("localhost", "127.0.0.1")}}; }
            }
            """);
        var proxy = await _nginx.ClientAsync("id.example.test");
        (await proxy.GetAsync($"/?{new string('x', 8200)}")).Is(414);
        var browser = new TestBrowser(proxy, _ada.Person, _server.Url);
        _ada.Cookies.ToList().ForEach(cookie => browser.Cookies.Add(cookie.Key, cookie.Value));
        return browser;
    }
}
