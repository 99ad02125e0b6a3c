using System.Buffers.Text;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using PasskeyServer.Contracts;
using PasskeyServer.Features.Upkeep;
using PasskeyServer.Storage;
using PasskeyServer.Testing;
using PasskeyServer.Tests.Storage;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Features.Login;

public class ConsoleSessionTests
{
    private const string Session = "/v1/admin/session";
    private const string Verify = $"{Session}/verify";
    private const string Users = "/v1/admin/users";

    internal static readonly Func<ApiClient, Person, Task<Answer>> SignOutEverywhere =
        (by, admin) => by.DeleteAsync($"{Users}/{admin.Id}/sessions");

    /// <summary>Everything by which another takes the console from an admin.</summary>
    internal static readonly Func<ApiClient, Person, Task<Answer>>[] Withdrawals =
    [
        (by, admin) => by.PatchAsync($"{Users}/{admin.Id}", new { admin = false }),
        (by, admin) => by.PatchAsync($"{Users}/{admin.Id}", new { disabled = true }),
        SignOutEverywhere,
        (by, admin) => by.DeleteAsync($"{Users}/{admin.Id}/passkeys/{admin.Latest.Passkey.Id}"),
        (by, admin) => by.PostAsync($"{Users}/{admin.Id}/reset"),
        (by, admin) => by.DeleteAsync($"{Users}/{admin.Id}"),
    ];

    [Fact]
    public async Task An_admin_gets_a_cookie_of_its_own_that_works_with_no_key_set_and_opens_nothing_else()
    {
        const string Site = "https://id.example.org";
        await using var server = await TestServer.StartAsync(
            Store.Sqlite, ("public_url", Site), ("cookie_domain", "example.org"), ("rp_id", "example.org"), ("registration", "open"));
        var ada = new Person(server.Api, origin: Site);
        (await ada.RegisterAsync()).Is(201);
        await ada.SetAdminAsync(server.Admin, true);
        server.Change(("admin_api_key", null));

        var answer = await server.Api.With("Origin", Site).PostAsync(Verify, await ada.PrepareConsoleLoginAsync());

        var (session, now) = (answer.As<AdminSession>(), server.Clock.GetUtcNow().UtcDateTime);
        Assert.Equal((ada.Id, true), (session.User.Id, session.User.Admin));
        Assert.Equal((30, 5), (Math.Round((session.ExpiresAt - now).TotalMinutes), Math.Round((session.FreshUntil - now).TotalMinutes)));
        Assert.Matches(
            @"^__Host-passkey_admin=[\w-]{86}; max-age=28800; path=/; secure; samesite=strict; httponly$", answer.Header("Set-Cookie"));
        var (console, secret) = (server.Api.With("Cookie", answer.Cookie), answer.Cookie.Split('=')[1]);
        (await console.GetAsync(Users)).Is(200);
        Assert.Equal(session.ExpiresAt, (await console.GetAsync(Session)).As<AdminSession>().ExpiresAt);
        var stored = await StorageTests.DumpAsync(server.Database);
        Assert.DoesNotContain(Convert.ToHexString(Base64Url.DecodeFromChars(secret)[^24..]), stored);

        (await server.Api.With("Cookie", $"{answer.Cookie}; __Secure-passkey_session={secret}").GetAsync("/v1/me")).Is(401);
        (await server.Api.With("Cookie", $"passkey_admin={secret}").GetAsync(Session)).Is(401);
        (await server.Api.With("Cookie", $"__Host-passkey_admin={secret[..43]}{new string('A', 43)}").GetAsync(Session)).Is(401);
        (await server.Api.With("Cookie", $"__Host-passkey_admin={ada.Latest.RefreshToken}").GetAsync(Session)).Is(401);
        (await server.Api.GetAsync(Users)).IsRefused(404, "not_found");
        (await server.Api.With("Sec-Fetch-Site", "same-origin").GetAsync(Users)).IsRefused(401, "unauthenticated");

        Assert.StartsWith("__Host-passkey_admin=;", (await console.DeleteAsync(Session)).Is(204).Header("Set-Cookie"));
        (await console.GetAsync(Users)).IsRefused(401, "unauthenticated");
        Assert.Equal([EventTypes.ConsoleSignedOut, EventTypes.ConsoleSignedIn], (await ada.EventTypesAsync())[..2]);
    }

    [Theory]
    [BothStores]
    public async Task Only_an_admins_answer_to_the_consoles_own_challenge_opens_it_and_only_once(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var (ada, bob) = (await Person.AdminAsync(server), await Person.RegisteredAsync(server.Api));

        (await server.Api.PostAsync(Verify, await bob.PrepareConsoleLoginAsync())).IsRefused(403, "not_admin");
        Assert.Equal(EventTypes.SignInRefused, (await bob.EventTypesAsync())[0]);
        (await server.Api.PostAsync(Verify, await ada.PrepareLoginAsync())).IsRefused(400, "ceremony_invalid");
        (await server.Api.PostAsync(Verify, await ada.PrepareConfirmationAsync())).IsRefused(400, "ceremony_invalid");

        var request = await ada.PrepareConsoleLoginAsync();
        (await server.Api.PostAsync("/v1/login/verify", request)).IsRefused(400, "ceremony_invalid");
        (await server.Api.PostAsync(Verify, request)).Is(200);
        (await server.Api.PostAsync(Verify, request)).IsRefused(400, "ceremony_used");
    }

    [Fact]
    public async Task It_asks_more_than_the_settings_do_and_trusts_no_other_of_the_origins()
    {
        const string App = "http://localhost:3000";
        await using var server = await TestServer.StartAsync(Store.Sqlite, ("origins", App), ("user_verification", "preferred"));
        var ada = await Person.AdminAsync(server);
        async Task<Answer> AnswerAsync(Func<AuthenticatorBehavior, AuthenticatorBehavior> change)
        {
            (await ada.LogInAsync(change: change)).Is(200);
            return await server.Api.PostAsync(Verify, await ada.PrepareConsoleLoginAsync(change));
        }

        (await AnswerAsync(device => device with { UserVerified = false })).IsRefused(400, "user_verification_required");
        (await AnswerAsync(device => device with { Origin = App })).IsRefused(400, "origin_not_allowed");

        var console = await ada.OpenConsoleAsync();
        (string, string)[] signs = [("Origin", App), ("Origin", "null"), ("Sec-Fetch-Site", "same-site"), ("Sec-Fetch-Site", "cross-site")];
        foreach (var (header, value) in signs)
        {
            var foreign = console.With("Origin", server.Url).With(header, value);
            (await foreign.GetAsync(Users)).IsRefused(403, "cross_site_request");
            (await foreign.PostAsync(Verify, await ada.PrepareConsoleLoginAsync())).IsRefused(403, "cross_site_request");
            var challenge = await foreign.PostAsync($"{Session}/challenge");
            Assert.Equal(("cross_site_request", null), (challenge.Code, challenge.Header("Access-Control-Allow-Origin")));
        }

        (await console.With("Sec-Fetch-Site", "none").GetAsync(Users)).Is(200);
    }

    [Fact]
    public async Task It_ends_after_thirty_idle_minutes_or_eight_hours_and_is_then_swept()
    {
        await using var server = await TestServer.StartAsync();
        var ada = await Person.AdminAsync(server);
        var (busy, idle) = (await ada.OpenConsoleAsync(), await ada.OpenConsoleAsync());

        for (var minutes = 15; minutes <= 8 * 60; minutes += 15)
        {
            server.Clock.Jump(TimeSpan.FromMinutes(15));
            (await busy.GetAsync(Session)).Is(minutes < 8 * 60 ? 200 : 401);
            if (minutes == 30)
            {
                (await idle.GetAsync(Session)).Is(401);
            }
        }

        await server.Services.GetRequiredService<Sweeper>().SweepAsync(CancellationToken.None);
        Assert.Equal(0, await server.Database.ReadAsync(db => db.ConsoleSessions.CountAsync()));
    }

    [Theory]
    [BothStores]
    public async Task A_new_check_replaces_the_session_and_an_admin_has_ten_at_most(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var ada = await Person.AdminAsync(server);
        var first = await ada.OpenConsoleAsync();

        (await first.PostAsync(Verify, await ada.PrepareConsoleLoginAsync())).Is(200);
        (await first.GetAsync(Session)).Is(401);

        for (var opened = 0; opened < ConsoleSessionRow.MaxPerUser; opened++)
        {
            (await (await ada.OpenConsoleAsync()).GetAsync(Session)).Is(200);
        }

        var id = Guid.Parse(ada.Id);
        Assert.Equal(10, await server.Database.ReadAsync(db => db.ConsoleSessions.CountAsync(s => s.UserId == id)));
    }

    [Theory]
    [BothStores]
    public async Task Each_withdrawal_ends_it_at_once_and_for_good(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        foreach (var withdraw in Withdrawals)
        {
            var ada = await Person.AdminAsync(server);
            var console = await ada.OpenConsoleAsync();

            Assert.InRange((await withdraw(server.Admin, ada)).Status, 200, 204);
            await server.Admin.PatchAsync($"{Users}/{ada.Id}", new { admin = true, disabled = false });

            (await console.GetAsync(Users)).IsRefused(401, "unauthenticated");
        }
    }
}
