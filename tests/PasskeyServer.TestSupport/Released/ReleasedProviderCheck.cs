using System.Text.Json.Nodes;
using PasskeyServer.Contracts;
using Xunit;

namespace PasskeyServer.TestSupport;

/// <summary>Uses the apps, grants and console sessions of a release.</summary>
internal sealed class ReleasedProviderCheck(HeldProvider held, TestServer server, string origin)
{
    private const string Scope = "scope=openid profile email groups";

    public async Task EverythingWorksAsync()
    {
        var browser = new TestBrowser(server.Api.With("Cookie", held.Browser.Secret), new Person(server.Api), origin);
        await AppSecretsWorkAsync();
        await GrantsGoOnAsync();
        await WaitingRequestsFinishAsync(browser);

        // With prompt=none, a lost consent is an error.
        await App(held.Code.App).SignInAsync(browser, $"{Scope}&prompt=none");

        foreach (var (owner, cookie) in held.ConsoleSessions)
        {
            Assert.Equal(owner, (await server.Api.With("Cookie", cookie).GetAsync("/v1/admin/session")).As<AdminSession>().User.Username);
        }
    }

    public async Task AppSecretsWorkAsync()
    {
        foreach (var app in held.ServiceSecrets)
        {
            (await app.Calling(server.Api).PostAsync("token", "grant_type=client_credentials")).Is(200);
        }
    }

    private TestApp App(string id) => held.App(id, server.Api);

    private async Task GrantsGoOnAsync()
    {
        foreach (var grant in held.Grants)
        {
            var claims = (await App(grant.App).UserInfoAsync(grant.AccessToken)).Is(200).Json;
            Assert.All(
                held.Claims.Where(claim => claim.Key != "aud"),
                claim => Assert.True(JsonNode.DeepEquals(claim.Value, claims[claim.Key]), $"{claim.Key} has changed."));
        }

        foreach (var grant in held.Grants.Append(held.OfflineGrant))
        {
            Assert.Equal(grant.Subject, SubjectOf(await App(grant.App).RefreshAsync(grant.RefreshToken)));
        }
    }

    private async Task WaitingRequestsFinishAsync(TestBrowser browser)
    {
        var subject = held.Grants[0].Subject;
        Assert.Equal(subject, SubjectOf(await App(held.Code.App).RedeemAsync(held.Code.Secret)));

        var (pushedBy, requestUri, _) = held.PushedRequest;
        var answer = await browser.GetAsync("/oauth/authorize" + TestApp.Query($"client_id={pushedBy}&request_uri={requestUri}"));
        Assert.Equal(subject, SubjectOf(await App(pushedBy).RedeemAsync(TestBrowser.Redirected(answer)["code"])));

        var (device, deviceCode, userCode) = held.DeviceRequest;
        await browser.PressAsync(await browser.GetAsync($"/device?user_code={userCode}"));
        var poll = $"grant_type=urn:ietf:params:oauth:grant-type:device_code&device_code={deviceCode}";
        Assert.Equal(subject, SubjectOf(await App(device).PostAsync("token", poll)));
    }

    private static string? SubjectOf(Answer tokens) => (string?)new AppTokens(tokens).Claims["sub"];
}
