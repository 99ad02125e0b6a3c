using System.Text.Json.Nodes;
using PasskeyServer.Contracts;
using PasskeyServer.TestSupport;
using static PasskeyServer.TestSupport.TestBrowser;

namespace PasskeyServer.Tests.Features.OpenId;

public class DeviceTests
{
    internal const string Grant = "urn:ietf:params:oauth:grant-type:device_code";

    internal static readonly AdminAppRequest Television =
        new("Television") { Public = true, SkipConsent = true, Grants = [AppGrants.DeviceCode, AppGrants.RefreshToken] };

    [Theory]
    [BothStores]
    public async Task A_device_polls_until_a_person_lets_it_in_and_gets_its_tokens_once(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        var (app, ada) = (await TestApp.AddAsync(server, Television), await SignedInAsync(server));
        var begun = await BeginAsync(app);
        var code = (string)begun["user_code"]!;

        Assert.Equal(($"{server.Url}/device", 5), ((string?)begun["verification_uri"], (int)begun["interval"]!));
        (await PollAsync(app, begun)).IsOAuthError("authorization_pending");
        (await PollAsync(app, begun)).IsOAuthError("slow_down");
        server.Clock.Advance(TimeSpan.FromSeconds(5));
        Assert.Contains("Connect a device", (await ada.GetAsync("/device")).Page());
        var page = await ada.GetAsync($"/device?user_code={code.ToLowerInvariant().Replace('-', '+')}");
        Assert.Contains(code, page.Page());
        (await PollAsync(app, begun)).IsOAuthError("authorization_pending");
        Assert.Contains("Television is connected", (await ada.PressAsync(page)).Page());

        var tokens = new AppTokens(await PollAsync(app, begun));
        Assert.Equal((ada.Person.Id, ada.Person.Username), ((string?)tokens.Claims["sub"], (string?)tokens.Claims["preferred_username"]));
        (await app.RefreshAsync(tokens.Refresh)).Is(200);
        (await PollAsync(app, begun)).IsOAuthError("invalid_grant");
        (await ada.PressAsync(page)).Page(400);

        // Neither skipConsent nor the consent of a moment ago spares the press.
        var again = await BeginAsync(app);
        FormOf(await ada.GetAsync((string)again["verification_uri_complete"]!));
        (await PollAsync(app, again)).IsOAuthError("authorization_pending");
        server.Clock.Advance(TimeSpan.FromMinutes(10));
        (await PollAsync(app, again)).IsOAuthError("expired_token");
        (await ada.GetAsync((string)again["verification_uri_complete"]!)).Page(400);
    }

    [Theory]
    [BothStores]
    public async Task An_approval_waits_for_its_device_as_long_as_expires_in_says_and_a_last_minute_one_is_not_lost(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        var (app, ada) = (await TestApp.AddAsync(server, Television), await SignedInAsync(server));
        var (slow, tooSlow, lastMinute) = (await BeginAsync(app), await BeginAsync(app), await BeginAsync(app));
        async Task ApproveAsync(JsonNode begun) =>
            (await ada.PressAsync(await ada.GetAsync((string)begun["verification_uri_complete"]!))).Page();

        await ApproveAsync(slow);
        await ApproveAsync(tooSlow);
        server.Clock.Advance(TimeSpan.FromSeconds((int)slow["expires_in"]! - 1));
        (await PollAsync(app, slow)).Is(200);
        await ApproveAsync(lastMinute);
        server.Clock.Advance(TimeSpan.FromSeconds(5));

        (await PollAsync(app, lastMinute)).Is(200);
        (await PollAsync(app, tooSlow)).IsOAuthError("expired_token");
        (await PollAsync(await TestApp.AddAsync(server, Television), tooSlow)).IsOAuthError("invalid_grant");
    }

    [Theory]
    [BothStores]
    public async Task A_no_reaches_the_device_and_cannot_be_taken_back(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var (app, ada) = (await TestApp.AddAsync(server, Television), await SignedInAsync(server));
        var begun = await BeginAsync(app);
        var page = await ada.GetAsync((string)begun["verification_uri_complete"]!);

        Assert.Contains("wasn’t connected", (await ada.PressAsync(page, "deny")).Page());

        (await ada.PressAsync(page)).Page(400);
        (await PollAsync(app, begun)).IsOAuthError("access_denied");
    }

    [Fact]
    public async Task Only_a_member_who_presses_on_our_page_lets_in_only_the_app_that_asked()
    {
        var server = await TestServer.SharedAsync();
        var (ada, bob, group) = (await SignedInAsync(server), await SignedInAsync(server), $"tv-{Guid.NewGuid():N}");
        var app = await TestApp.AddAsync(server, Television with { Groups = [group] });
        var other = await TestApp.AddAsync(server, Television);
        await ada.Person.JoinAsync(server.Admin, group);
        var begun = await BeginAsync(app);
        var url = (string)begun["verification_uri_complete"]!;

        Assert.Equal(url, Redirected(await server.Api.GetAsync(url[server.Url.Length..]))["return_to"]);
        Assert.Contains("You don’t have access", (await bob.GetAsync(url)).Page(403));
        (await ada.PostAsync(url, new() { ["decision"] = "allow" })).Page(403);
        (await ada.PressAsync(await ada.GetAsync(url), from: "https://other.example")).Page(403);
        (await PollAsync(other, begun)).IsOAuthError("invalid_grant");
        (await ada.PressAsync(await ada.GetAsync(url))).Page();
        (await PollAsync(other, begun)).IsOAuthError("invalid_grant");
        (await PollAsync(app, begun)).Is(200);
        (await (await TestApp.AddAsync(server)).PostAsync("device", "")).IsOAuthError("unauthorized_client");
    }

    [Theory]
    [BothStores]
    public async Task An_account_gets_ten_wrong_codes_in_ten_minutes_even_when_it_sends_them_at_once(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        var (app, ada) = (await TestApp.AddAsync(server, Television), await SignedInAsync(server));

        var misses = await Task.WhenAll(Enumerable.Range(0, 14).Select(_ => ada.Api.GetAsync("/device?user_code=BBBB-BBBB")));

        Assert.Equal((10, 4), (misses.Count(answer => answer.Status == 400), misses.Count(answer => answer.Status == 429)));
        server.Clock.Advance(TimeSpan.FromMinutes(9));
        var url = (string)(await BeginAsync(app))["verification_uri_complete"]!;
        Assert.Contains("Too many wrong codes", (await ada.GetAsync(url)).Page(429));
        server.Clock.Advance(TimeSpan.FromMinutes(1));
        (await ada.GetAsync(url)).Page();
    }

    internal static async Task<JsonNode> BeginAsync(TestApp app) =>
        (await app.PostAsync("device", "scope=openid profile phone")).Is(200).Json;

    private static Task<Answer> PollAsync(TestApp app, JsonNode begun) =>
        app.PostAsync("token", $"grant_type={Grant}&device_code={begun["device_code"]}");
}
