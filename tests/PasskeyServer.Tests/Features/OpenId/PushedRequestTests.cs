using PasskeyServer.TestSupport;
using static PasskeyServer.TestSupport.TestBrowser;

namespace PasskeyServer.Tests.Features.OpenId;

public class PushedRequestTests
{
    [Theory]
    [BothStores]
    public async Task A_pushed_request_survives_the_sign_in_cannot_be_changed_and_works_once(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        var (app, other, ada) = (await TestApp.AddAsync(server), await TestApp.AddAsync(server), await SignedInAsync(server));
        var url = await PushAsync(app, "prompt=login&login_hint=ada");
        server.Clock.Advance(TimeSpan.FromSeconds(1));

        (await ada.GetAsync(url.Replace(app.Id, other.Id))).Page(400);
        var sent = Redirected(await ada.GetAsync($"{url}&prompt=consent&scope=email&state=changed&redirect_uri=https://other.example/"));
        Assert.Equal(("login", "ada"), (sent["prompt"], sent["login_hint"]));
        await ada.SignInAsync();
        var page = await ada.GetAsync(sent["return_to"]);
        var pressed = await Task.WhenAll(ada.PressAsync(page), ada.PressAsync(page));

        var back = Assert.Single(pressed, answer => answer.Header("Location")?.Contains("code=") == true);
        var tokens = new AppTokens(await app.RedeemAsync(Redirected(back)["code"]));
        Assert.Equal("the state the nonce openid", $"{Redirected(back)["state"]} {tokens.Claims["nonce"]} {tokens.Json["scope"]}");
        Assert.Contains("has been used", (await ada.GetAsync(url)).Page(400));

        var (denied, expired) = (await PushAsync(app, "prompt=consent"), await PushAsync(app));
        (await ada.PressAsync(await ada.GetAsync(denied), "deny")).Is(303);
        (await ada.GetAsync(denied)).Page(400);
        server.Clock.Advance(TimeSpan.FromMinutes(10));
        (await ada.GetAsync(expired)).Page(400);
    }

    [Theory]
    [InlineData("redirect_uri=https://other.example/", "invalid_request")]
    [InlineData("response_type=token", "unsupported_response_type")]
    [InlineData("request=a.b.c", "request_not_supported")]
    [InlineData("request_uri=urn:ietf:params:oauth:request_uri:x", "invalid_request")]
    [InlineData("resource=https://api.example.org", "invalid_target")]
    [InlineData("state=LONG", "invalid_request")]
    public async Task It_is_checked_when_it_is_pushed(string change, string error)
    {
        var app = await TestApp.AddAsync(await TestServer.SharedAsync());

        (await app.PostAsync("par", app.Request(change.Replace("LONG", new string('s', 9000))))).IsOAuthError(error);
    }

    [Fact]
    public async Task An_address_that_the_app_has_lost_since_the_push_is_not_followed()
    {
        var server = await TestServer.SharedAsync();
        var app = await TestApp.AddAsync(server);
        var url = await PushAsync(app);

        (await server.Admin.PutAsync($"/v1/admin/apps/{app.Id}", TestApp.Usual with { RedirectUris = ["https://new.example/"] })).Is(200);

        Assert.Contains("redirectUris", (await server.Api.GetAsync(url)).Page(400));
    }

    private static async Task<string> PushAsync(TestApp app, string changes = "")
    {
        var pushed = (await app.PostAsync("par", app.Request(changes))).Is(201).Json;
        Assert.Equal(600, (int)pushed["expires_in"]!);
        return "/oauth/authorize" + TestApp.Query($"client_id={app.Id}&request_uri={pushed["request_uri"]}");
    }
}
