using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.Deliveries;
using PasskeyServer.Features.Upkeep;
using PasskeyServer.Storage;
using PasskeyServer.TestSupport;
using static PasskeyServer.TestSupport.TestBrowser;

namespace PasskeyServer.Tests.Features.OpenId;

public class BackchannelLogoutTests
{
    [Theory]
    [BothStores]
    public async Task However_a_session_ends_each_app_that_it_signed_in_to_gets_a_token_for_it(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        await using var receiver = await Receiver.StartedAsync();
        TestApp[] apps = [await AddAsync(server, receiver), await AddAsync(server, receiver, "ES256")];
        var (silent, _) = (await TestApp.AddAsync(server), await AddAsync(server, receiver));
        Dictionary<string, Func<TestBrowser, string, Task<Answer>>> ways = new()
        {
            ["sign-out"] = (ada, _) => ada.Api.PostAsync("/v1/session/logout"),
            ["own revocation"] = (ada, sid) => ada.Person.Api.DeleteAsync($"/v1/me/sessions/{sid}"),
            ["revocation of all"] = (ada, _) => server.Admin.DeleteAsync($"/v1/admin/users/{ada.Person.Id}/sessions"),
            ["disabling"] = (ada, _) => server.Admin.PatchAsync($"/v1/admin/users/{ada.Person.Id}", new { disabled = true }),
            ["reset"] = (ada, _) => server.Admin.PostAsync($"/v1/admin/users/{ada.Person.Id}/reset"),
            ["erasure"] = (ada, _) => server.Admin.DeleteAsync($"/v1/admin/users/{ada.Person.Id}"),
            ["one session too many"] = async (ada, sid) =>
            {
                var like = await server.Database.ReadAsync(db => db.Sessions.SingleAsync(s => s.Id == Guid.Parse(sid)));
                await server.Database.InsertAsync([.. Enumerable.Range(0, SessionRow.MaxPerUser).Select(_ => Later(like))]);
                return await ada.Person.LogInAsync();
            },
        };

        foreach (var (way, end) in ways)
        {
            var ada = await SignedInAsync(server);
            var sid = (string)(await silent.SignInAsync(ada)).Claims["sid"]!;
            await apps[0].SignInAsync(ada);
            await apps[0].SignInAsync(ada);

            // This one has no grant left, although its own session lives on.
            (await apps[1].PostAsync("revoke", $"token={(await apps[1].SignInAsync(ada)).Refresh}")).Is(200);
            await server.DeliverAsync();
            Assert.Empty(receiver.All);

            Assert.InRange((await end(ada, sid)).Status, 200, 204);
            await server.DeliverAsync();

            var told = receiver.Take().Select(posted => AppTokens.Part(posted.LogoutToken));
            Assert.Equal(
                apps.Select(app => $"{way} {app.Id} {ada.Person.Id} {sid}").Order(),
                told.Select(claims => $"{way} {claims["aud"]} {claims["sub"]} {claims["sid"]}").Order());
        }

        Assert.False(await server.Database.ReadAsync(db => db.Logouts.AnyAsync()));
    }

    [Theory]
    [BothStores]
    public async Task What_commands_end_while_no_server_runs_is_told_once_one_does(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        await using var receiver = await Receiver.StartedAsync();
        var (app, ada, bob) = (await AddAsync(server, receiver), await SignedInAsync(server), await SignedInAsync(server));
        _ = (await app.SignInAsync(ada), await app.SignInAsync(bob));
        await server.StopAsync();

        Assert.Equal(0, (await server.RunAsync("users", "disable", ada.Person.Id)).ExitCode);
        Assert.Equal(0, (await server.RunAsync("users", "delete", bob.Person.Id)).ExitCode);
        await server.RestartAsync();
        await server.DeliverAsync();

        Assert.Equal(
            new[] { ada.Person.Id, bob.Person.Id }.Order(),
            receiver.Take().Select(posted => (string?)AppTokens.Part(posted.LogoutToken)["sub"]).Order());
    }

    [Theory]
    [InlineData("RS256")]
    [InlineData("ES256")]
    public async Task The_token_is_as_the_specification_says_and_is_no_use_as_any_other(string algorithm)
    {
        await using var server = await TestServer.StartAsync();
        await using var receiver = await Receiver.StartedAsync();
        var (app, ada) = (await AddAsync(server, receiver, algorithm), await SignedInAsync(server));
        await app.SignInAsync(ada);
        (await ada.Api.PostAsync("/v1/session/logout")).Is(204);
        await server.DeliverAsync();

        var posted = Assert.Single(receiver.Take());
        var checkedToken = await new JsonWebTokenHandler().ValidateTokenAsync(posted.LogoutToken, new()
        {
            ValidIssuer = server.Url,
            ValidAudience = app.Id,
            ValidTypes = ["logout+jwt"],
            ValidAlgorithms = [algorithm],
            IssuerSigningKeys = new JsonWebKeySet((await server.Api.GetAsync("/oauth/jwks")).Body).GetSigningKeys(),
        });
        Assert.True(checkedToken.IsValid, checkedToken.Exception?.Message);
        var claims = AppTokens.Part(posted.LogoutToken);
        Assert.Equal(["aud", "events", "exp", "iat", "iss", "jti", "sid", "sub"], claims.Select(claim => claim.Key).Order());
        Assert.Equal("""{"http://schemas.openid.net/event/backchannel-logout":{}}""", claims["events"]!.ToJsonString());
        Assert.Equal("application/x-www-form-urlencoded", posted.Headers.ContentType);
        (await app.UserInfoAsync(posted.LogoutToken)).Is(401);
        (await server.Api.WithBearer(posted.LogoutToken).GetAsync("/v1/me")).Is(401);
        var discovery = (await server.Api.GetAsync("/.well-known/openid-configuration")).Json;
        Assert.True((bool)discovery["backchannel_logout_supported"]! && (bool)discovery["backchannel_logout_session_supported"]!);
    }

    [Theory]
    [BothStores]
    public async Task After_a_second_sign_in_an_app_is_told_of_every_sid_that_it_saw_and_of_no_expiry(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        await using var receiver = await Receiver.StartedAsync();
        var (app, ada, bob) = (await AddAsync(server, receiver), await SignedInAsync(server), await SignedInAsync(server));
        var (first, offline) = (await app.SignInAsync(ada), await app.SignInAsync(bob, "scope=openid offline_access"));
        var again = await ada.Person.PrepareLoginAsync() with { Session = SessionModes.Cookie };
        var newer = server.Api.With("Cookie", (await ada.Api.PostAsync("/v1/login/verify", again)).Is(200).Cookie);
        var second = new AppTokens(await app.RefreshAsync(first.Refresh));
        await server.DeliverAsync();
        Assert.Empty(receiver.All);

        (await newer.PostAsync("/v1/session/logout")).Is(204);
        server.Clock.Jump(TimeSpan.FromDays(20));
        offline = new AppTokens(await app.RefreshAsync(offline.Refresh));
        server.Clock.Jump(TimeSpan.FromDays(20));
        await server.Services.GetRequiredService<Sweeper>().SweepAsync(CancellationToken.None);
        (await app.RefreshAsync(offline.Refresh)).Is(200);
        await server.DeliverAsync();

        Assert.False(await server.Database.ReadAsync(db => db.Sessions.AnyAsync()));
        Assert.Equal(
            new[] { first, second }.Select(tokens => (string?)tokens.Claims["sid"]).Order(),
            receiver.Take().Select(posted => (string?)AppTokens.Part(posted.LogoutToken)["sid"]).Order());
    }

    [Fact]
    public async Task A_logout_is_tried_again_with_a_new_token_and_in_the_end_is_given_up_on_the_record()
    {
        await using var server = await TestServer.StartAsync();
        await using Receiver late = new(), dead = new();
        var (app, lost, deleted) = (await AddAsync(server, late), await AddAsync(server, dead), await AddAsync(server, late));
        foreach (var person in new[] { await SignedInAsync(server), await SignedInAsync(server) })
        {
            _ = (await app.SignInAsync(person), await lost.SignInAsync(person), await deleted.SignInAsync(person));
            (await person.Api.PostAsync("/v1/session/logout")).Is(204);
        }

        (await server.Admin.DeleteAsync($"/v1/admin/apps/{deleted.Id}")).Is(204);
        await server.DeliverAsync();
        await late.StartAsync();
        var answered = 0;
        late.Answers(_ => Interlocked.Increment(ref answered) == 1 ? 400 : 200);
        await server.DeliverAsync(TimeSpan.FromSeconds(4));
        Assert.Empty(late.All);
        for (var hours = 1; hours < Backoff.MaxTries; hours++)
        {
            Assert.DoesNotContain("Gave up", server.Log);
            await server.DeliverAsync(TimeSpan.FromHours(1));
        }

        Assert.Equal((5, 5), (late.All.Count, late.All.DistinctBy(posted => posted.LogoutToken).Count()));
        var records = (await server.Admin.GetAsync($"/v1/admin/events?type={EventTypes.LogoutGivenUp}")).As<Page<AuditEvent>>();
        Assert.Equal($"{lost.Id}: 2", Assert.Single(records.Items).Detail);
        Assert.False(await server.Database.ReadAsync(async db => await db.Logouts.AnyAsync() || await db.DeletedApps.AnyAsync()));
    }

    [Theory]
    [BothStores]
    public async Task While_an_app_is_down_new_logouts_neither_use_up_an_old_one_s_tries_nor_take_on_its_wait(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        await using var down = new Receiver();
        var (app, now) = (await AddAsync(server, down), server.Clock.GetUtcNow().UtcDateTime);
        LogoutRow fresh = new(Guid.NewGuid(), app.Id, Guid.NewGuid());
        await server.Database.InsertAsync(fresh, fresh with { Sid = Guid.NewGuid(), Tries = 40, NextTryAt = now.AddSeconds(-1) });

        await server.DeliverAsync();

        var rows = await server.Database.ReadAsync(db => db.Logouts.OrderBy(l => l.Tries).ToListAsync());
        Assert.Equal([(1, 5), (41, 3600)], rows.Select(row => (row.Tries, (int)Math.Round((row.NextTryAt!.Value - now).TotalSeconds))));
    }

    [Fact]
    public async Task An_app_s_logout_address_is_held_to_the_rules_of_a_webhook_s()
    {
        var (server, app) = (await TestServer.SharedAsync(), TestApp.Usual with { BackchannelLogoutUri = "http://ada:pw@localhost:9/" });

        Assert.Contains("user name", (await server.Admin.PostAsync("/v1/admin/apps", app)).IsRefused(400, ErrorCodes.InvalidRequest));
    }

    private static Task<TestApp> AddAsync(TestServer server, Receiver receiver, string? algorithm = null) =>
        TestApp.AddAsync(server, TestApp.Usual with { BackchannelLogoutUri = receiver.Url, IdTokenAlg = algorithm });

    private static SessionRow Later(SessionRow like) => new()
    {
        Id = Guid.CreateVersion7(DateTimeOffset.UtcNow.AddDays(1)),
        UserId = like.UserId,
        SecretHash = [],
        Proof = like.Proof,
        CreatedAt = like.CreatedAt,
        AuthenticatedAt = like.CreatedAt,
        LastUsedAt = like.CreatedAt,
        ExpiresAt = like.ExpiresAt,
    };
}
