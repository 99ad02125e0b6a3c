using System.Text.RegularExpressions;

namespace PasskeyServer.Browser.Tests.Manual;

/// <summary>The three ways in, from their first command to "See that it worked".</summary>
public partial class GuideTests(Chromium chromium)
{
    [Fact]
    public async Task An_invited_family_member_gets_into_an_app_by_single_sign_on_and_into_one_behind_the_gate()
    {
        var guide = ManualPage.Guide("self-hosted-apps");
        await using var reader = await Reader.CloneAsync("sso/appsettings.json", "gate/Caddyfile");
        await using var ada = await Visitor.ArriveAsync(chromium);

        await reader.ServeAsync(guide.Commands("1. Start the server"));
        var link = Reader.LinkIn(await reader.RunAsync(guide.Commands("2. Invite someone")));
        var sso = guide.Commands("3. Connect an app by single sign-on");
        var secret = Secret().Match(await reader.RunAsync(sso[0])).Value;
        await reader.StartAppAsync(sso[1].Replace("PASTE_THE_SECRET", secret), "http://localhost:9001");
        await reader.StartAppAsync(guide.Commands("4. Put an app behind the gate").Single(), "http://localhost:9000");

        (await reader.Api.PostAsync("/v1/register/challenge", new { username = "stranger" })).IsRefused(403, "registration_closed");
        await ada.OpenAsync(link);
        await ada.PressAsync("Create passkey");
        await ada.SeesAccountOfAsync("ada");
        await ada.OpenAsync(reader.Here("http://localhost:9001"));
        await ada.PressAsync("Allow");
        await Expect(ada.Page.Locator("body")).ToHaveTextAsync("Hello, ada. You came by single sign-on.");

        await ada.Page.Context.ClearCookiesAsync();
        await ada.OpenAsync(reader.Here("http://localhost:9000"));
        await ada.PressAsync("Sign in");
        await Expect(ada.Page.Locator("body")).ToHaveTextAsync("Hello, ada. You came through the gate.");

        await reader.RunAsync(guide.Commands("See that it worked"));
        await ada.Page.ReloadAsync();
        await Expect(ada.Page.Locator("main")).ToContainTextAsync("You don’t have access");
    }

    [Fact]
    public async Task The_form_signs_in_to_either_backend_which_takes_nothing_but_an_access_token()
    {
        var guide = ManualPage.Guide("web-app");
        await using var reader = await Reader.CloneAsync(
            "backend/wwwroot/index.html", "backend/server.js", "backend/package.json", "backend/appsettings.json");
        await reader.ServeAsync(guide.Commands("1. Start the server"));
        var app = new ApiClient(reader.Here("http://localhost:3000"));
        var other = await Person.RegisteredAsync(reader.Api);
        var confirmed = await other.Api.PostAsync("/v1/me/confirm/verify", await other.PrepareConfirmationAsync());

        foreach (var backend in new[] { "Node", "C#" })
        {
            await reader.StartAppAsync(guide.Commands(backend).Single(), "http://localhost:3000");
            await using var ada = await Visitor.ArriveAsync(chromium);
            await ada.OpenAsync(app.Url);
            await ada.Username.FillAsync(backend);
            await ada.PressAsync("Register");
            await Expect(ada.Page.Locator("output")).ToContainTextAsync($"Hello, {backend}. Your id is ");
            await ada.Page.ReloadAsync();
            await Expect(ada.Page.Locator("output")).ToContainTextAsync($"Hello, {backend}.");
            await ada.LookAsync("backend-example");
            await ada.PressAsync("Sign out");
            await Expect(ada.Button("Register")).ToBeVisibleAsync();

            Assert.Equal("401\n", await reader.RunAsync(guide.Commands("See that it worked")));
            Assert.EndsWith($"{other.Id}.", (await app.WithBearer(other.Latest.AccessToken).GetAsync("/api/hello")).Is(200).Body);
            (await app.WithBearer(confirmed.As<ConfirmResponse>().Confirmation).GetAsync("/api/hello")).Is(401);
            await reader.StopAppsAsync();
        }

        // The same ceremonies with no library, as the API's page prints them.
        await using var grace = await Visitor.ArriveAsync(chromium);
        await grace.OpenAsync(reader.Api.Url);
        var calls = new ManualPage("docs/reference/api.md").Code("js").Replace("https://id.example.org", reader.Api.Url);
        var script = $"async () => {{ {calls} await register('grace'); return (await signIn()).user.username; }}";
        Assert.Equal("grace", await grace.Page.EvaluateAsync<string>(script));
    }

    [Fact]
    public async Task The_mobile_app_gets_the_token_that_its_guide_describes()
    {
        const string Client = "client_id=example-app&redirect_uri=org.example.app:/callback";
        await using var reader = await Reader.CloneAsync();
        await reader.ServeAsync();
        await reader.RunAsync(ManualPage.Guide("mobile-app").Commands("1. Register the app"));
        var sheet = new TestBrowser(reader.Api, await Person.RegisteredAsync(reader.Api), reader.Api.Url);
        await sheet.SignInAsync();

        var consent = await sheet.GetAsync("/oauth/authorize" + TestApp.Query(
            $"{Client}&response_type=code&scope=openid profile offline_access"
            + $"&code_challenge={TestApp.Challenge}&code_challenge_method=S256"));
        var code = TestBrowser.Redirected(await sheet.PressAsync(consent))["code"];
        using var form = new FormUrlEncodedContent(
            TestApp.Form($"{Client}&grant_type=authorization_code&code={code}&code_verifier={TestApp.Verifier}"));
        var tokens = new AppTokens(await reader.Api.PostAsync("/oauth/token", form));

        var (header, claims) = (AppTokens.Part(tokens.Access, 0), AppTokens.Part(tokens.Access));
        Assert.Equal(("RS256", "example-app", sheet.Person.Id), ((string?)header["alg"], (string?)claims["aud"], (string?)claims["sub"]));
        Assert.Equal(sheet.Person.Username, (string?)claims["preferred_username"]);
        Assert.Equal(sheet.Person.Username, (string?)tokens.Claims["preferred_username"]);
    }

    [GeneratedRegex(@"(?<=Client secret +)\S+")]
    private static partial Regex Secret();
}
