using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using PasskeyServer.Contracts;
using PasskeyServer.Features.Upkeep;
using PasskeyServer.Storage;
using PasskeyServer.TestSupport;
using static PasskeyServer.TestSupport.TestBrowser;

namespace PasskeyServer.Tests.Features.OpenId;

public class GrantLifetimeTests
{
    private const string Offline = "scope=openid offline_access";

    [Fact]
    public async Task A_refresh_gives_a_new_ID_token_from_current_data_and_may_narrow_the_scope_but_not_widen_it()
    {
        var server = await TestServer.SharedAsync();
        var (app, ada, group) = (await TestApp.AddAsync(server), await SignedInAsync(server), $"g{Guid.NewGuid():N}");
        var first = await app.SignInAsync(ada, "scope=openid groups");
        await ada.Person.JoinAsync(server.Admin, group);

        (await app.RefreshAsync(first.Refresh, "scope=openid email")).IsOAuthError("invalid_scope");
        var narrow = new AppTokens(await app.RefreshAsync(first.Refresh, "scope=openid"));
        var whole = new AppTokens(await app.RefreshAsync(narrow.Refresh));

        Assert.Null((await app.UserInfoAsync(narrow.Access)).Is(200).Json["groups"]);
        Assert.Equal([group], whole.Claims["groups"]!.AsArray().GetValues<string>());
        Assert.All(["sub", "sid", "auth_time", "aud"], name => Assert.Equal($"{first.Claims[name]}", $"{whole.Claims[name]}"));
        Assert.Null(whole.Claims["nonce"]);
    }

    [Theory]
    [BothStores]
    public async Task A_refresh_token_can_be_sent_again_for_thirty_seconds_and_after_that_ends_its_grant(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        var (app, ada) = (await TestApp.AddAsync(server), await SignedInAsync(server));
        var first = await app.SignInAsync(ada);
        var second = new AppTokens(await app.RefreshAsync(first.Refresh));

        server.Clock.Advance(TimeSpan.FromSeconds(30));
        Assert.Equal(second.Refresh, new AppTokens(await app.RefreshAsync(first.Refresh)).Refresh);
        Assert.Equal((false, true), (await app.IsActiveAsync(first.Refresh), await app.IsActiveAsync(second.Refresh)));
        server.Clock.Advance(TimeSpan.FromSeconds(1));
        (await app.RefreshAsync(first.Refresh)).IsOAuthError("invalid_grant");

        await AssertEndedAsync(app, second);
        (await ada.Api.GetAsync("/v1/me")).Is(200);
    }

    [Theory]
    [BothStores]
    public async Task Only_an_offline_grant_outlives_a_sign_out_or_its_sessions_expiry_and_it_lapses_when_unused(Store store)
    {
        await using var server = await TestServer.StartAsync(store, ("session_ttl", "3600"));
        var (app, ada, bob) = (await TestApp.AddAsync(server), await SignedInAsync(server), await SignedInAsync(server));
        var (tied, offline, code) = (await app.SignInAsync(ada), await app.SignInAsync(ada, Offline), await app.CodeAsync(ada, Offline));
        var (bobsTied, bobsOffline) = (await app.SignInAsync(bob), await app.SignInAsync(bob, Offline));

        (await ada.Api.PostAsync("/v1/session/logout")).Is(204);
        await AssertEndedAsync(app, tied);
        (await app.RedeemAsync(code)).IsOAuthError("invalid_grant");
        offline = new AppTokens(await app.RefreshAsync(offline.Refresh));

        server.Clock.Advance(TimeSpan.FromSeconds(3500));
        (bobsTied, bobsOffline) = (new(await app.RefreshAsync(bobsTied.Refresh)), new(await app.RefreshAsync(bobsOffline.Refresh)));
        Assert.Equal((100, 600), ((int)bobsTied.Json["expires_in"]!, (int)bobsOffline.Json["expires_in"]!));
        server.Clock.Advance(TimeSpan.FromSeconds(100));
        await AssertEndedAsync(app, bobsTied);
        await AssertEndedAsync(app, offline);
        (await app.RefreshAsync(bobsOffline.Refresh)).Is(200);
    }

    [Theory]
    [BothStores("revoke the session")]
    [BothStores("sign out, then end all sessions")]
    [BothStores("disable and enable")]
    [BothStores("reset")]
    [BothStores("erase")]
    [BothStores("leave the group and come back")]
    [BothStores("delete the group and come back")]
    [BothStores("limit the app and lift the limit")]
    [BothStores("withdraw")]
    [BothStores("delete the app and make it again")]
    [BothStores("make the app public")]
    [BothStores("revoke the refresh token")]
    [BothStores("revoke the access token")]
    public async Task Refresh_userinfo_and_introspection_end_at_once_and_for_good(Store store, string how)
    {
        var server = await TestServer.SharedAsync(store);
        var (admin, ada, group) = (server.Admin, await SignedInAsync(server), $"g{Guid.NewGuid():N}");
        var settings = TestApp.Usual with { Groups = [group], Secret = new string('s', 32) };
        var (app, user) = (await TestApp.AddAsync(server, settings), $"/v1/admin/users/{ada.Person.Id}");
        var appRoute = $"/v1/admin/apps/{app.Id}";
        await ada.Person.JoinAsync(admin, group);
        var tokens = await app.SignInAsync(ada, Offline);
        Assert.True(await app.IsActiveAsync(tokens.Access));
        Func<Task> rejoin = () => ada.Person.JoinAsync(admin, group);
        Func<Task> restore = () => admin.PutAsync(appRoute, settings);
        Func<Task>[] steps = how switch
        {
            "revoke the session" => [() => admin.DeleteAsync($"{user}/sessions/{tokens.Claims["sid"]}")],
            "sign out, then end all sessions" =>
                [() => ada.Api.PostAsync("/v1/session/logout"), () => admin.DeleteAsync($"{user}/sessions")],
            "disable and enable" =>
                [() => admin.PatchAsync(user, new { disabled = true }), () => admin.PatchAsync(user, new { disabled = false })],
            "reset" => [() => admin.PostAsync($"{user}/reset")],
            "erase" => [() => admin.DeleteAsync(user)],
            "leave the group and come back" => [() => admin.DeleteAsync($"/v1/admin/groups/{group}/members/{ada.Person.Id}"), rejoin],
            "delete the group and come back" => [() => admin.DeleteAsync($"/v1/admin/groups/{group}"), rejoin],
            "limit the app and lift the limit" => [() => admin.PutAsync(appRoute, settings with { Groups = ["others"] }), restore],
            "withdraw" => [() => ada.Api.DeleteAsync($"/v1/me/apps/{app.Id}")],
            "delete the app and make it again" => [() => admin.DeleteAsync(appRoute), restore],
            "make the app public" => [() => admin.PutAsync(appRoute, settings with { Public = true, Secret = null })],
            "revoke the refresh token" => [() => app.PostAsync("revoke", $"token={tokens.Refresh}&token_type_hint=access_token")],
            _ => [() => app.PostAsync("revoke", $"token={tokens.Access}")],
        };

        foreach (var step in steps)
        {
            await step();
        }

        await AssertEndedAsync(app, tokens);
    }

    [Theory]
    [BothStores]
    public async Task What_does_not_concern_a_grant_leaves_it_alone(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var (ada, bob) = (await SignedInAsync(server), await SignedInAsync(server));
        string[] groups = [$"A{Guid.NewGuid():N}", $"B{Guid.NewGuid():N}"];
        var settings = TestApp.Usual with { Groups = [.. groups.Select(name => name.ToLowerInvariant())] };
        var (app, other) = (await TestApp.AddAsync(server, settings), await TestApp.AddAsync(server));
        await ada.Person.JoinAsync(server.Admin, groups);
        await bob.Person.JoinAsync(server.Admin, groups[1]);
        var tokens = await app.SignInAsync(ada);
        await ada.SignInAsync();
        var elsewhere = await other.SignInAsync(ada);

        (await server.Admin.DeleteAsync($"/v1/admin/groups/{groups[1]}/members/{bob.Person.Id}")).Is(204);
        (await server.Admin.DeleteAsync($"/v1/admin/groups/{groups[0]}/members/{ada.Person.Id}")).Is(204);
        (await server.Admin.PutAsync($"/v1/admin/apps/{app.Id}", settings with { Name = "Renamed" })).Is(200);
        (await other.PostAsync("revoke", $"token={tokens.Refresh}")).Is(200);
        (await other.PostAsync("revoke", $"token={tokens.Access}")).Is(200);
        (await bob.Api.DeleteAsync($"/v1/me/apps/{app.Id}")).Is(204);
        (await ada.Api.DeleteAsync($"/v1/me/apps/{other.Id}")).Is(204);
        (await ada.Api.DeleteAsync($"/v1/me/sessions/{elsewhere.Claims["sid"]}")).Is(204);

        (await app.RefreshAsync(tokens.Refresh)).Is(200);
    }

    [Theory]
    [BothStores]
    public async Task Nothing_is_granted_past_a_withdrawal_that_overtakes_the_request(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        var app = await TestApp.AddAsync(server, TestApp.Usual with { Groups = ["staff"] });
        var tv = await TestApp.AddAsync(server, DeviceTests.Television with { Groups = ["staff"] });
        foreach (var route in new[] { "users/{0}/sessions", "groups/staff/members/{0}" })
        {
            foreach (var step in new[] { "consent", "device", "code", "refresh" })
            {
                var ada = await SignedInAsync(server);
                await ada.Person.JoinAsync(server.Admin, "staff");
                var (tokens, code) = (await app.SignInAsync(ada, Offline), await app.CodeAsync(ada, Offline));
                var page = await ada.GetAsync(step == "device"
                    ? (string)(await DeviceTests.BeginAsync(tv))["verification_uri_complete"]!
                    : app.AuthorizeUrl("prompt=consent"));

                // The device page first looks the code up, in a write of its own.
                var writesToPass = step == "device" ? 1 : 0;
                server.Database.BeforeAccountWrite = () => writesToPass-- == 0
                    ? server.Admin.DeleteAsync($"/v1/admin/{route.Replace("{0}", ada.Person.Id)}")
                    : Task.CompletedTask;
                var answer = await (step == "code" ? app.RedeemAsync(code)
                    : step == "refresh" ? app.RefreshAsync(tokens.Refresh)
                    : ada.PressAsync(page));

                Assert.True(answer.Status == 400 || Redirected(answer)["error"] == "access_denied", step);
                Assert.Equal(0, await server.Database.ReadAsync(db => db.Grants.CountAsync()));
            }
        }
    }

    [Fact]
    public async Task After_a_reset_of_the_keys_an_access_token_is_dead_and_a_refresh_gives_one_under_a_new_key()
    {
        await using var server = await TestServer.StartAsync();
        var app = await TestApp.AddAsync(server);
        var old = await app.SignInAsync(await SignedInAsync(server));

        Assert.Equal(0, (await server.RunAsync("keys", "reset")).ExitCode);
        var published = (await server.Api.GetAsync("/oauth/jwks")).Body;

        (await app.UserInfoAsync(old.Access)).IsOAuthError("invalid_token", 401);
        Assert.Contains((string)AppTokens.Part(new AppTokens(await app.RefreshAsync(old.Refresh)).Identity, 0)["kid"]!, published);
    }

    [Fact]
    public async Task An_app_without_the_refresh_grant_gets_neither_a_refresh_token_nor_offline_access()
    {
        var server = await TestServer.SharedAsync();
        var app = await TestApp.AddAsync(server, TestApp.Usual with { Grants = [AppGrants.AuthorizationCode] });

        var tokens = await app.SignInAsync(await SignedInAsync(server), Offline);

        Assert.Equal((null, "openid"), ((string?)tokens.Json["refresh_token"], (string?)tokens.Json["scope"]));
        (await app.RefreshAsync("any")).IsOAuthError("unauthorized_client");
    }

    [Theory]
    [BothStores]
    public async Task Grants_and_waiting_requests_are_bounded_and_swept(Store store)
    {
        await using var server = await TestServer.StartAsync(store, ("session_ttl", "3600"));
        var (app, ada) = (await TestApp.AddAsync(server), await SignedInAsync(server));
        var (phone, oldest) = (await app.SignInAsync(ada, Offline), await app.CodeAsync(ada));
        await DeviceTests.BeginAsync(await TestApp.AddAsync(server, DeviceTests.Television));
        var now = server.Clock.GetUtcNow().UtcDateTime;
        await server.Database.InsertAsync([.. Enumerable.Range(1, IWaitingRequest.MaxPerApp).Select(i =>
            new PushedRequestRow(BitConverter.GetBytes(i), app.Id, "{}", now.AddMilliseconds(i)))]);

        (await app.PostAsync("par", app.Request())).Is(201);
        for (var i = 0; i < GrantRow.MaxPerUserAndApp; i++)
        {
            server.Clock.Advance(TimeSpan.FromMilliseconds(1));
            await app.CodeAsync(ada);
        }

        Assert.Equal((GrantRow.MaxPerUserAndApp + 1, IWaitingRequest.MaxPerApp, 1), await CountAsync());
        (await app.RedeemAsync(oldest)).IsOAuthError("invalid_grant");
        (await app.RefreshAsync(phone.Refresh)).Is(200);

        // While it is stopped, so that its own sweeper does not run beside ours.
        await server.StopAsync();
        server.Clock.Advance(TimeSpan.FromMinutes(21));
        await server.RestartAsync();
        await server.Services.GetRequiredService<Sweeper>().SweepAsync(CancellationToken.None);
        Assert.Equal((1, 0, 0), await CountAsync());

        Task<(int, int, int)> CountAsync() => server.Database.ReadAsync(async db =>
            (await db.Grants.CountAsync(), await db.PushedRequests.CountAsync(), await db.DeviceRequests.CountAsync()));
    }

    private static async Task AssertEndedAsync(TestApp app, AppTokens tokens)
    {
        (await app.UserInfoAsync(tokens.Access)).IsOAuthError("invalid_token", 401);
        Assert.Equal((false, false), (await app.IsActiveAsync(tokens.Access), await app.IsActiveAsync(tokens.Refresh)));
        (await app.RefreshAsync(tokens.Refresh)).IsOAuthError("invalid_grant");
    }
}
