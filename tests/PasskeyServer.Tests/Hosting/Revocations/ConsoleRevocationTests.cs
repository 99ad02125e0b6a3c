using PasskeyServer.Contracts;
using PasskeyServer.Tests.Features.Enrollments;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Hosting.Revocations;

/// <summary>The console's cookie shares a browser with the ordinary one, and with other windows.</summary>
public class ConsoleRevocationTests
{
    private const string Console = "/v1/admin/session";

    [Theory]
    [BothStores]
    public async Task Whoever_else_signs_in_to_the_browser_ends_its_console_session(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        var (ada, bob) = (await Person.AdminAsync(server), await Person.AdminAsync(server));
        var invited = (await server.Admin.PostAsync("/v1/admin/enrollments", new { username = "new" })).As<AdminEnrollment>(201);
        var enrollment = await new Person(server.Api).PrepareRegistrationAsync(new(EnrollmentToken: invited.EnrollmentToken));
        (string Path, Func<Task<object>> Prepare, int ConsoleThen)[] signIns =
        [
            ("/v1/login/verify", async () => await ada.PrepareLoginAsync() with { Session = SessionModes.Cookie }, 200),
            ("/v1/login/verify", async () => await bob.PrepareLoginAsync(), 200),
            ("/v1/login/verify", async () => await bob.PrepareLoginAsync() with { Session = SessionModes.Cookie }, 401),
            ("/v1/register/verify", () => Task.FromResult<object>(enrollment with { Session = SessionModes.Cookie }), 401),
            ($"{Console}/verify", async () => await bob.PrepareConsoleLoginAsync(), 401),
        ];
        foreach (var (path, prepare, consoleThen) in signIns)
        {
            var browser = await ada.OpenConsoleAsync();

            Assert.InRange((await browser.PostAsync(path, await prepare())).Status, 200, 201);

            (await browser.GetAsync(Console)).Is(consoleThen);
        }
    }

    [Theory]
    [BothStores]
    public async Task Revoking_a_browsers_session_ends_its_console_session_whichever_came_first(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        var ada = await Person.AdminAsync(server);
        var (elsewhere, earlier) = (await ada.OpenConsoleAsync(), await ada.OpenConsoleAsync());
        string[] cookies = [await SignInAsync(ada, earlier), await SignInAsync(ada, server.Api)];
        var opened = await server.Api.With("Cookie", cookies[1]).PostAsync($"{Console}/verify", await ada.PrepareConsoleLoginAsync());

        foreach (var (cookie, console) in cookies.Zip([earlier, server.Api.With("Cookie", opened.Cookie)]))
        {
            var sessions = (await server.Api.With("Cookie", cookie).GetAsync("/v1/me/sessions")).As<Page<Session>>().Items;
            (await console.GetAsync(Console)).Is(200);

            (await elsewhere.DeleteAsync($"/v1/admin/users/{ada.Id}/sessions/{sessions.Single(s => s.Current).Id}")).Is(204);

            (await console.GetAsync(Console)).Is(401);
        }

        (await elsewhere.GetAsync(Console)).Is(200);
    }

    [Theory]
    [BothStores]
    public async Task An_invitation_ends_with_the_session_of_the_browser_that_made_it_and_with_no_other(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        var ada = await Person.AdminAsync(server);
        Func<Task<(string Link, string Cookie)>>[] browsers =
        [
            async () =>
            {
                var cookie = await SignInAsync(ada, server.Api);
                return (await InviteAsync(ada, await ConsoleAsync(ada, server.Api.With("Cookie", cookie))), cookie);
            },
            async () =>
            {
                var replaced = server.Api.With("Cookie", await SignInAsync(ada, server.Api));
                return (await InviteAsync(ada, await ConsoleAsync(ada, replaced)), await SignInAsync(ada, replaced));
            },
            async () =>
            {
                var replaced = server.Api.With("Cookie", await SignInAsync(ada, server.Api));
                var (console, cookie) = (await ConsoleAsync(ada, replaced), await SignInAsync(ada, replaced));
                return (await InviteAsync(ada, console), cookie);
            },
            async () =>
            {
                var console = await ada.OpenConsoleAsync();
                return (await InviteAsync(ada, console), await SignInAsync(ada, await ConsoleAsync(ada, console)));
            },
        ];
        var kept = await InviteAsync(ada, await ada.OpenConsoleAsync());

        foreach (var browser in browsers)
        {
            var (link, cookie) = await browser();
            (await EnrollmentTests.ChallengeAsync(server, link)).Is(200);

            await RevokeAsync(server, ada, cookie);

            (await EnrollmentTests.ChallengeAsync(server, link)).IsRefused(400, ErrorCodes.EnrollmentInvalid);
        }

        (await EnrollmentTests.ChallengeAsync(server, kept)).Is(200);
    }

    [Theory]
    [BothStores]
    public async Task An_invitation_that_is_made_during_a_sign_in_belongs_to_the_new_session(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        var ada = await Person.AdminAsync(server);
        for (var round = 0; round < 15; round++)
        {
            var browser = server.Api.With("Cookie", await SignInAsync(ada, server.Api));
            var console = await ConsoleAsync(ada, browser);

            var signIn = SignInAsync(ada, browser);
            var links = await Task.WhenAll(Enumerable.Range(0, 8).Select(_ => InviteAsync(ada, console)));
            await RevokeAsync(server, ada, await signIn);

            await Assert.AllAsync(links, async link => (await EnrollmentTests.ChallengeAsync(server, link)).Is(400));
        }
    }

    [Theory]
    [BothStores]
    public async Task A_passkey_check_after_a_sign_in_whose_answer_was_lost_keeps_the_console_with_that_session(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        var ada = await Person.AdminAsync(server);
        var browser = server.Api.With("Cookie", await SignInAsync(ada, server.Api));
        var console = await ConsoleAsync(ada, browser);
        var (link, lost) = (await InviteAsync(ada, console), await SignInAsync(ada, browser));
        console = await ConsoleAsync(ada, console);

        await RevokeAsync(server, ada, lost);

        (await EnrollmentTests.ChallengeAsync(server, link)).Is(400);
        (await console.GetAsync(Console)).Is(401);
    }

    [Theory]
    [BothStores(true)]
    [BothStores(false)]
    public async Task A_sign_in_during_a_passkey_check_takes_the_console_and_its_invitations_over(Store store, bool wasOpen)
    {
        await using var server = await TestServer.StartAsync(store);
        var ada = await Person.AdminAsync(server);

        // A synced passkey has no counter, so its two uses may arrive in either order.
        ada.Authenticator.Behavior = ada.Authenticator.Behavior with { SignCount = 0 };
        var cookie = await SignInAsync(ada, server.Api);
        var browser = server.Api.With("Cookie", cookie);
        List<string> links = [];
        if (wasOpen)
        {
            var opened = await server.Api.With("Cookie", cookie).PostAsync($"{Console}/verify", await ada.PrepareConsoleLoginAsync());
            browser = server.Api.With("Cookie", $"{cookie}; {opened.Cookie}");
            links.Add(await InviteAsync(ada, browser));
        }

        server.Database.BeforeAccountWrite = async () =>
        {
            server.Database.BeforeAccountWrite = () => Task.CompletedTask;
            cookie = await SignInAsync(ada, browser);
        };
        var console = await ConsoleAsync(ada, browser);
        links.Add(await InviteAsync(ada, console));

        await RevokeAsync(server, ada, cookie);

        await Assert.AllAsync(links, async link => (await EnrollmentTests.ChallengeAsync(server, link)).Is(400));
        (await console.GetAsync(Console)).Is(401);
    }

    [Fact]
    public async Task A_change_that_was_meant_as_another_admins_is_refused()
    {
        await using var server = await TestServer.StartAsync();
        var (shown, signedIn) = (await Person.AdminAsync(server), await Person.AdminAsync(server));
        var (console, path) = (await signedIn.OpenConsoleAsync(), $"/v1/admin/users/{signedIn.Id}");

        (await console.With(ApiHeaders.User, shown.Id).DeleteAsync(path)).IsRefused(409, ErrorCodes.AccountChanged);
        (await console.With(ApiHeaders.User, signedIn.Id).DeleteAsync(path)).Is(204);
    }

    [Fact]
    public async Task Taking_a_groups_claims_away_needs_a_recent_check()
    {
        await using var server = await TestServer.StartAsync();
        var ada = await Person.AdminAsync(server);
        var console = await ada.OpenConsoleAsync();
        await ada.JoinAsync(server.Admin, "plain", "blocked");
        (await server.Admin.PutAsync("/v1/admin/groups/blocked", new { claims = new { blocked = true } })).Is(200);
        server.Clock.Jump(TimeSpan.FromMinutes(20));

        foreach (var rest in (string[])[$"/members/{ada.Id}", ""])
        {
            (await console.DeleteAsync($"/v1/admin/groups/blocked{rest}")).IsRefused(403, ErrorCodes.ReauthenticationRequired);
            (await console.DeleteAsync($"/v1/admin/groups/plain{rest}")).Is(204);
        }
    }

    private static async Task<string> SignInAsync(Person admin, ApiClient browser) =>
        (await browser.PostAsync("/v1/login/verify", await admin.PrepareLoginAsync() with { Session = "cookie" })).Is(200).Cookie;

    private static async Task<ApiClient> ConsoleAsync(Person admin, ApiClient browser) =>
        browser.With("Cookie", (await browser.PostAsync($"{Console}/verify", await admin.PrepareConsoleLoginAsync())).Is(200).Cookie);

    private static async Task<string> InviteAsync(Person admin, ApiClient console) => (await console.PostAsync(
        "/v1/admin/enrollments", new { admin.Username, existing = true })).As<AdminEnrollment>(201).EnrollmentToken;

    private static async Task RevokeAsync(TestServer server, Person owner, string cookie)
    {
        var sessions = (await server.Api.With("Cookie", cookie).GetAsync("/v1/me/sessions")).As<Page<Session>>().Items;
        (await server.Admin.DeleteAsync($"/v1/admin/users/{owner.Id}/sessions/{sessions.Single(s => s.Current).Id}")).Is(204);
    }
}
