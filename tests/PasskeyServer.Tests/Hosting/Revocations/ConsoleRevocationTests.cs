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
        async Task<string> SignInAsync(ApiClient browser) =>
            (await browser.PostAsync("/v1/login/verify", await ada.PrepareLoginAsync() with { Session = "cookie" })).Is(200).Cookie;
        var (elsewhere, earlier) = (await ada.OpenConsoleAsync(), await ada.OpenConsoleAsync());
        string[] cookies = [await SignInAsync(earlier), await SignInAsync(server.Api)];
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
        async Task<string> SignInAsync(ApiClient browser) =>
            (await browser.PostAsync("/v1/login/verify", await ada.PrepareLoginAsync() with { Session = "cookie" })).Is(200).Cookie;
        async Task<ApiClient> ConsoleAsync(string cookie) => server.Api.With(
            "Cookie", (await server.Api.With("Cookie", cookie).PostAsync($"{Console}/verify", await ada.PrepareConsoleLoginAsync())).Cookie);
        async Task<string> InviteAsync(ApiClient console) => (await console.PostAsync(
            "/v1/admin/enrollments", new { ada.Username, existing = true })).As<AdminEnrollment>(201).EnrollmentToken;
        var (plain, replaced, consoleFirst) = (await SignInAsync(server.Api), await SignInAsync(server.Api), await ada.OpenConsoleAsync());
        var kept = await InviteAsync(await ada.OpenConsoleAsync());
        (string Link, string Cookie)[] browsers =
        [
            (await InviteAsync(await ConsoleAsync(plain)), plain),
            (await InviteAsync(await ConsoleAsync(replaced)), await SignInAsync(server.Api.With("Cookie", replaced))),
            (await InviteAsync(consoleFirst), await SignInAsync(consoleFirst)),
        ];

        foreach (var (link, cookie) in browsers)
        {
            var sessions = (await server.Api.With("Cookie", cookie).GetAsync("/v1/me/sessions")).As<Page<Session>>().Items;
            (await EnrollmentTests.ChallengeAsync(server, link)).Is(200);

            (await server.Admin.DeleteAsync($"/v1/admin/users/{ada.Id}/sessions/{sessions.Single(s => s.Current).Id}")).Is(204);

            (await EnrollmentTests.ChallengeAsync(server, link)).IsRefused(400, ErrorCodes.EnrollmentInvalid);
        }

        (await EnrollmentTests.ChallengeAsync(server, kept)).Is(200);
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
}
