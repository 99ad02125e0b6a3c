using System.Text.Json.Nodes;
using Microsoft.Extensions.DependencyInjection;
using PasskeyServer.Contracts;
using PasskeyServer.Features.OpenId.Protocol;
using PasskeyServer.Storage;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Features.OpenId;

public class AppInspectionTests
{
    [Fact]
    public async Task The_preview_is_what_userinfo_gives_and_the_app_is_listed_for_its_user()
    {
        var server = await TestServer.SharedAsync();
        var (app, browser) = (await TestApp.AddAsync(server), await TestBrowser.SignedInAsync(server));
        var (id, group) = (browser.Person.Id, $"g{Guid.NewGuid():N}");
        await browser.Person.JoinAsync(server.Admin, group);
        var change = new { email = browser.Person.Username, claims = new { quota = 5 } };
        (await server.Admin.PatchAsync($"/v1/admin/users/{id}", change)).Is(200);
        var tokens = await app.SignInAsync(browser, "scope=openid profile email groups");
        var closed = await TestApp.AddAsync(server, TestApp.Usual with { Groups = ["nobody"] });

        var preview = (await server.Admin.GetAsync($"/v1/admin/apps/{app.Id}/claims?userId={id}")).Is(200).Json;

        Assert.True((bool)preview["admitted"]!);
        var told = (await app.UserInfoAsync(tokens.Access)).Json.AsObject();
        Assert.True(told.Remove("iss") && told.Remove("aud"));
        Assert.True(JsonNode.DeepEquals(told, preview["claims"]), preview.ToJsonString());
        Assert.False((await server.Admin.GetAsync($"/v1/admin/apps/{closed.Id}/claims?userId={id}")).As<ClaimsPreview>().Admitted);
        (await server.Admin.GetAsync($"/v1/admin/apps/{app.Id}/claims")).IsRefused(400, "invalid_request");
        var listed = (await server.Admin.GetAsync($"/v1/admin/users/{id}/apps")).As<Page<UserApp>>().Items;
        Assert.Equal(app.Id, Assert.Single(listed, item => item.GrantedAt is not null).Id);
    }

    [Theory]
    [BothStores]
    public async Task Refusals_are_merged_bounded_and_saved_for_other_instances(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        var app = await TestApp.AddAsync(server, TestApp.Usual with { Groups = ["staff"] });
        var browser = await TestBrowser.SignedInAsync(server);
        var stored = server.Services.GetRequiredService<AppRefusalStore>();
        async Task<IReadOnlyList<AppRefusal>> ListAsync() =>
            (await server.Admin.GetAsync($"/v1/admin/apps/{app.Id}/refusals")).As<Page<AppRefusal>>().Items;

        await app.RedeemAsync("a-secret-code", "client_secret=a-wrong-secret");
        await app.RedeemAsync("a-secret-code", "client_secret=a-wrong-secret");
        Assert.Empty(await stored.ListAsync(app.Id));
        server.Clock.Advance(AppRefusals.Delay);
        await Eventually.TrueAsync(async () => await stored.ListAsync(app.Id) is [{ Count: 2 }], () => "They were not saved.");
        await app.RedeemAsync("a-secret-code", "client_secret=a-wrong-secret");
        await server.Api.GetAsync(app.AuthorizeUrl("prompt=none"));
        server.Clock.Advance(TimeSpan.FromSeconds(1));
        await browser.GetAsync(app.AuthorizeUrl());
        server.Clock.Advance(TimeSpan.FromSeconds(1));
        await browser.GetAsync(app.AuthorizeUrl("redirect_uri=https://wrong.example/a b"));

        var found = await ListAsync();

        Assert.Equal(
            [("/oauth/authorize", "invalid_request", 1), ("/oauth/authorize", "access_denied", 1), ("/oauth/token", "invalid_client", 3L)],
            found.Select(refusal => (refusal.Endpoint, refusal.Error, refusal.Count)));
        Assert.EndsWith("redirect_uri: https://wrong.example/a%20b", found[0].Cause);
        Assert.Equal("client_secret is not the app's.", found[2].Cause);

        for (var i = 0; i < AppRefusalRow.MaxPerApp + 5; i++)
        {
            await server.Api.GetAsync(app.AuthorizeUrl($"redirect_uri=https://wrong.example/{i}{new string('日', 300)}"));
        }

        Assert.Equal(AppRefusalRow.MaxPerApp, (await ListAsync()).Count);
    }
}
