using Microsoft.EntityFrameworkCore;
using PasskeyServer.Contracts;
using PasskeyServer.Storage;
using PasskeyServer.TestSupport;
using static PasskeyServer.TestSupport.TestBrowser;

namespace PasskeyServer.Tests.Features.OpenId;

public class GrantKeepingTests
{
    [Fact]
    public async Task A_link_that_replaces_the_cookie_hands_the_grants_over_too()
    {
        var server = await TestServer.SharedAsync();
        var (app, ada) = (await TestApp.AddAsync(server), await SignedInAsync(server));
        var tokens = await app.SignInAsync(ada);
        var link = (await ada.Api.PostAsync("/v1/me/enrollments")).As<Enrollment>(201).EnrollmentToken;
        var request = await ada.Person.PrepareRegistrationAsync(new(EnrollmentToken: link)) with { Session = SessionModes.Cookie };

        var cookie = (await ada.Api.PostAsync("/v1/register/verify", request)).Is(201).Cookie;
        (await server.Api.With("Cookie", cookie).PostAsync("/v1/session/logout")).Is(204);

        (await app.RefreshAsync(tokens.Refresh)).IsOAuthError("invalid_grant");
    }

    [Theory]
    [BothStores]
    public async Task Signing_out_ends_what_the_same_person_granted_in_this_browser_before_a_new_passkey_check(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var (app, ada, bob) = (await TestApp.AddAsync(server), await SignedInAsync(server), await SignedInAsync(server));
        var elsewhere = await app.SignInAsync(ada);
        await ada.SignInAsync();
        var (here, bobs) = (await app.SignInAsync(ada), await app.SignInAsync(bob));

        var (second, inBobsBrowser) = (await SignInOverAsync(ada), await SignInOverAsync(bob));
        var renewed = new AppTokens(await app.RefreshAsync(here.Refresh));
        (await second.PostAsync("/v1/session/logout", new SessionRequest())).Is(204);
        (await inBobsBrowser.PostAsync("/v1/session/logout", new SessionRequest())).Is(204);

        (await app.RefreshAsync(renewed.Refresh)).IsOAuthError("invalid_grant");
        (await app.RefreshAsync(elsewhere.Refresh)).Is(200);
        (await app.RefreshAsync(bobs.Refresh)).IsOAuthError("invalid_grant");

        async Task<ApiClient> SignInOverAsync(TestBrowser browser)
        {
            var login = await ada.Person.PrepareLoginAsync() with { Session = SessionModes.Cookie };
            var answer = (await browser.Api.PostAsync("/v1/login/verify", login)).Is(200);
            return server.Api.With("Cookie", answer.Header("Set-Cookie")!.Split(';')[0]);
        }
    }

    [Theory]
    [InlineData("authorize")]
    [InlineData("par")]
    [InlineData("device")]
    public async Task A_request_that_meets_its_apps_deletion_is_refused_and_is_no_fault_of_the_database(string route)
    {
        var server = await TestServer.SharedAsync(Store.Postgres);
        var settings = TestApp.Usual with { SkipConsent = true, Grants = [AppGrants.AuthorizationCode, AppGrants.DeviceCode] };
        var (app, ada) = (await TestApp.AddAsync(server, settings), await SignedInAsync(server));
        Task<Answer> request = null!;

        await server.Database.ChangeAsync(async db =>
        {
            await db.Apps.Where(a => a.Id == app.Id).ExecuteDeleteAsync();
            request = route == "authorize" ? ada.GetAsync(app.AuthorizeUrl()) : app.PostAsync(route, app.Request());
            var waiting = db.Database.SqlQuery<int>(
                $"SELECT pid AS \"Value\" FROM pg_locks WHERE NOT granted AND pg_backend_pid() = ANY(pg_blocking_pids(pid))");
            while (await waiting.ToListAsync() is [])
            {
                Assert.False(request.IsCompleted);
            }
        });

        if (route == "authorize")
        {
            Assert.Equal("access_denied", Redirected(await request)["error"]);
        }
        else
        {
            (await request).IsOAuthError("invalid_client", 401);
        }
    }

    [Fact]
    public async Task Codes_that_another_site_has_the_browser_fetch_end_no_sign_in_and_sign_ins_are_still_bounded()
    {
        await using var server = await TestServer.StartAsync();
        var (app, ada) = (await TestApp.AddAsync(server), await SignedInAsync(server));
        var oldest = await app.SignInAsync(ada);
        List<string> codes = [];
        for (var i = 0; i < GrantRow.MaxPerUserAndApp; i++)
        {
            server.Clock.Advance(TimeSpan.FromMilliseconds(1));
            codes.Add(await app.CodeAsync(ada));
        }

        Assert.True(await app.IsActiveAsync(oldest.Refresh));
        foreach (var code in codes)
        {
            (await app.RedeemAsync(code)).Is(200);
        }

        Assert.False(await app.IsActiveAsync(oldest.Refresh));
    }
}
