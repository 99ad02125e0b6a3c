using Microsoft.EntityFrameworkCore;
using PasskeyServer.Contracts;
using PasskeyServer.Tests.Features.Enrollments;
using PasskeyServer.TestSupport;
using static PasskeyServer.TestSupport.TestBrowser;

namespace PasskeyServer.Tests.Hosting.Revocations;

public class SessionRevocationTests
{
    private const string Codes = "/v1/me/recovery-codes";
    private const string Offline = "scope=openid offline_access";

    [Theory]
    [BothStores]
    public async Task A_lost_phone_loses_its_sessions_codes_and_offline_grants_with_its_passkey(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var (app, phone) = (await TestApp.AddAsync(server), await SignedInAsync(server));
        var laptop = await WithAnotherPasskeyAsync(server, phone.Person);
        var offline = await app.SignInAsync(phone, Offline);
        var code = (await phone.Api.PostAsync(Codes)).As<RecoveryCodes>(201).Codes[0];
        (await phone.Api.PostAsync("/v1/session/logout")).Is(204);
        await phone.SignInAsync();
        var adding = (await phone.Api.PostAsync("/v1/me/passkeys/challenge")).As<CreationChallengeResponse>();

        (await laptop.Api.DeleteAsync($"/v1/me/passkeys/{phone.Person.Latest.Passkey.Id}")).Is(204);

        (await phone.GetAsync("/v1/session/gate")).Is(401);
        (await phone.Person.Api.GetAsync("/v1/me")).Is(401);
        var passkey = new AddPasskeyRequest(adding.Ceremony, new Person(server.Api).Authenticator.Create(adding.PublicKey));
        (await phone.Api.PostAsync("/v1/me/passkeys/verify", passkey)).Is(401);
        (await app.RefreshAsync(offline.Refresh)).IsOAuthError("invalid_grant");
        (await EnrollmentTests.ChallengeAsync(server, code)).Is(400);
        (await laptop.Api.GetAsync("/v1/me")).Is(200);
    }

    [Theory]
    [BothStores]
    public async Task A_session_and_its_grants_belong_to_every_passkey_that_it_has_stepped_up_with(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var app = await TestApp.AddAsync(server);
        foreach (var then in (string[])["sign out", "own passkey", "third passkey"])
        {
            var ada = await SignedInAsync(server);
            var (lost, third) = (await WithAnotherPasskeyAsync(server, ada.Person), await WithAnotherPasskeyAsync(server, ada.Person));
            async Task StepUpAsync(Person device)
            {
                var (ceremony, options) = (await ada.Api.PostAsync("/v1/me/confirm/challenge")).As<RequestChallengeResponse>();
                (await ada.Api.PostAsync("/v1/me/confirm/verify", new ConfirmVerifyRequest(ceremony, device.Authenticator.Get(options))))
                    .Is(200);
            }

            await StepUpAsync(lost);
            var offline = await app.SignInAsync(ada, Offline);
            await (then == "sign out" ? ada.Api.PostAsync("/v1/session/logout") : StepUpAsync(then == "own passkey" ? ada.Person : third));

            (await third.Api.DeleteAsync($"/v1/me/passkeys/{lost.Latest.Passkey.Id}")).Is(204);

            Assert.Equal((then, 401, false), (then, (await ada.GetAsync("/v1/me")).Status, await app.IsActiveAsync(offline.Refresh)));
        }
    }

    [Theory]
    [BothStores]
    public async Task A_sign_out_reaches_the_apps_after_a_sign_in_whose_answer_was_lost(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var (app, ada, bob) = (await TestApp.AddAsync(server), await SignedInAsync(server), await SignedInAsync(server));
        var (tokens, secret) = (await app.SignInAsync(ada), ada.Cookies["passkey_session"]);
        var lost = (await ada.Api.PostAsync("/v1/login/verify", await ada.Person.PrepareLoginAsync() with { Session = "cookie" })).Is(200);
        var unseen = server.Api.With("Cookie", lost.Cookie);
        (await ada.Api.GetAsync("/v1/me")).Is(401);
        var guessed = server.Api.With("Cookie", $"passkey_session={secret[..44]}{bob.Cookies["passkey_session"][44..]}");
        (await guessed.PostAsync("/v1/login/verify", await bob.Person.PrepareLoginAsync() with { Session = "cookie" })).Is(200);
        (await unseen.GetAsync("/v1/me")).Is(200);

        await ada.SignInAsync(over: ada);
        Assert.True(await app.IsActiveAsync(tokens.Refresh));
        (await ada.Api.PostAsync("/v1/session/logout")).Is(204);

        Assert.False(await app.IsActiveAsync(tokens.Refresh));
        (await unseen.GetAsync("/v1/me")).Is(401);
    }

    [Fact]
    public async Task A_replaced_cookie_in_other_hands_signs_its_owner_out_only_if_the_new_one_is_unused()
    {
        await using var server = await TestServer.StartAsync();
        var bob = await Person.RegisteredAsync(server.Api);
        foreach (var isUsed in (bool[])[true, false])
        {
            var ada = await SignedInAsync(server);
            var stale = server.Api.With("Cookie", $"passkey_session={ada.Cookies["passkey_session"]}");
            await ada.SignInAsync(over: ada);
            await (isUsed ? ada.Api.GetAsync("/v1/me") : Task.CompletedTask);

            (await stale.PostAsync("/v1/login/verify", await bob.PrepareLoginAsync() with { Session = "cookie" })).Is(200);

            (await ada.Api.GetAsync("/v1/me")).Is(isUsed ? 200 : 401);
        }
    }

    [Fact]
    public async Task A_new_cookie_counts_as_used_on_an_instance_with_a_slower_clock_and_never_as_used_before_it_was_made()
    {
        await using var server = await TestServer.StartAsync();
        await using var slower = await TestServer.StartAsync(Store.Sqlite, server.ForAnotherInstance());
        slower.Clock.AdjustTime(server.Clock.GetUtcNow().AddSeconds(-3));
        var (ada, bob) = (await SignedInAsync(server), await Person.RegisteredAsync(server.Api));
        var stale = server.Api.With("Cookie", $"passkey_session={ada.Cookies["passkey_session"]}");
        await ada.SignInAsync(over: ada);
        var listed = (await server.Admin.GetAsync($"/v1/admin/users/{ada.Person.Id}/sessions")).As<Page<Session>>().Items;
        (await slower.Api.With("Cookie", $"passkey_session={ada.Cookies["passkey_session"]}").GetAsync("/v1/me")).Is(200);

        (await stale.PostAsync("/v1/login/verify", await bob.PrepareLoginAsync() with { Session = "cookie" })).Is(200);

        Assert.Equal((200, true), ((await ada.Api.GetAsync("/v1/me")).Status, listed.All(s => s.LastUsedAt == s.CreatedAt)));
    }

    [Fact]
    public async Task Revoking_all_sessions_cancels_a_recovery_link_and_pending_codes()
    {
        await using var inbox = await Inbox.StartAsync();
        await using var server = await TestServer.StartAsync(Store.Sqlite, inbox.Variables);
        var ada = await Person.RegisteredAsync(server.Api);
        (await server.Admin.PatchAsync($"/v1/admin/users/{ada.Id}", new { email = "ada@example.org" })).Is(200);
        (await ada.Api.PostAsync(Codes, new { pending = true })).Is(201);
        (await server.Api.PostAsync("/v1/email/link", new { email = "ada@example.org" })).Is(202);
        var link = (await inbox.NextAsync()).Token;

        (await server.Admin.DeleteAsync($"/v1/admin/users/{ada.Id}/sessions")).Is(204);

        (await EnrollmentTests.ChallengeAsync(server, link)).Is(400);
        (await ada.LogInAsync()).Is(200);
        Assert.True((await ada.Api.GetAsync(Codes)).As<RecoveryCodeCount>().Revoked);
    }

    [Theory]
    [BothStores]
    public async Task Codes_end_with_the_sessions_even_one_that_signed_out_and_their_owner_is_offered_new_ones(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var ada = await Person.RegisteredAsync(server.Api);
        var code = (await ada.Api.PostAsync(Codes)).As<RecoveryCodes>(201).Codes[0];
        (await ada.Api.PostAsync("/v1/session/logout")).Is(204);
        (await EnrollmentTests.ChallengeAsync(server, code)).Is(200);

        (await server.Admin.DeleteAsync($"/v1/admin/users/{ada.Id}/sessions")).Is(204);

        (await EnrollmentTests.ChallengeAsync(server, code)).IsRefused(400, ErrorCodes.EnrollmentInvalid);
        (await ada.LogInAsync()).Is(200);
        Assert.Equal(new RecoveryCodeCount(0) { Revoked = true }, (await ada.Api.GetAsync(Codes)).As<RecoveryCodeCount>());
        Assert.Contains(EventTypes.RecoveryCodesRevoked, await ada.EventTypesAsync());
        (await ada.Api.PostAsync(Codes)).Is(201);
        Assert.Equal(new RecoveryCodeCount(10), (await ada.Api.GetAsync(Codes)).As<RecoveryCodeCount>());
    }

    [Theory]
    [BothStores]
    public async Task What_has_no_known_parent_ends_with_anything_that_it_may_have_come_from(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        var (app, ada, bob) = (await TestApp.AddAsync(server), await SignedInAsync(server), await Person.RegisteredAsync(server.Api));
        var offline = await app.SignInAsync(ada, Offline);
        var (adas, bobs) = (await CodeOfAsync(ada.Api), await CodeOfAsync(bob.Api));
        await server.Database.ChangeAsync(async db =>
        {
            await db.Sessions.ExecuteUpdateAsync(set => set.SetProperty(s => s.PasskeyId, (byte[]?)null));
            await db.Grants.ExecuteUpdateAsync(
                set => set.SetProperty(g => g.PasskeyId, (byte[]?)null).SetProperty(g => g.SessionId, Guid.Empty));
            await db.Enrollments.ExecuteUpdateAsync(
                set => set.SetProperty(e => e.PasskeyId, (byte[]?)null).SetProperty(e => e.SessionId, (Guid?)null));
        });
        server.Clock.Jump(TimeSpan.FromSeconds(1));

        var older = bob.Api;
        (await bob.LogInAsync()).Is(200);
        (await older.DeleteAsync($"/v1/me/sessions/{AppTokens.Part(bob.Latest.AccessToken)["sid"]}")).Is(204);
        (await EnrollmentTests.ChallengeAsync(server, bobs)).Is(200);
        (await older.DeleteAsync($"/v1/me/sessions/{(await older.GetAsync("/v1/me/sessions")).As<Page<Session>>().Items[0].Id}")).Is(204);
        (await EnrollmentTests.ChallengeAsync(server, bobs)).Is(400);

        var laptop = await WithAnotherPasskeyAsync(server, ada.Person);
        Assert.True(await app.IsActiveAsync(offline.Refresh));
        (await laptop.Api.DeleteAsync($"/v1/me/passkeys/{ada.Person.Latest.Passkey.Id}")).Is(204);
        (await ada.GetAsync("/v1/me")).Is(401);
        (await EnrollmentTests.ChallengeAsync(server, adas)).Is(400);
        Assert.False(await app.IsActiveAsync(offline.Refresh));

        static async Task<string> CodeOfAsync(ApiClient api) => (await api.PostAsync(Codes)).As<RecoveryCodes>(201).Codes[0];
    }

    [Theory]
    [BothStores]
    public async Task An_invitation_that_is_accepted_in_a_signed_in_browser_signs_the_first_person_out(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        await using var receiver = await Receiver.StartedAsync();
        var app = await TestApp.AddAsync(server, TestApp.Usual with { BackchannelLogoutUri = receiver.Url });
        var ada = await SignedInAsync(server);
        var tokens = await app.SignInAsync(ada);
        var invited = (await server.Admin.PostAsync("/v1/admin/enrollments", new { username = "bob" })).As<AdminEnrollment>(201);
        var registration = await new Person(server.Api).PrepareRegistrationAsync(new(EnrollmentToken: invited.EnrollmentToken));

        (await ada.Api.PostAsync("/v1/register/verify", registration with { Session = SessionModes.Cookie })).Is(201);
        await server.DeliverAsync();

        (await ada.GetAsync("/v1/me")).Is(401);
        (await app.RefreshAsync(tokens.Refresh)).IsOAuthError("invalid_grant");
        Assert.Equal((string?)tokens.Claims["sid"], (string?)AppTokens.Part(Assert.Single(receiver.All).LogoutToken)["sid"]);
    }

    [Fact]
    public async Task Only_a_cookie_that_holds_the_secret_has_its_session_replaced_under_whichever_of_our_names()
    {
        var server = await TestServer.SharedAsync();
        var (ada, bob) = (await SignedInAsync(server), await SignedInAsync(server));
        var secret = ada.Cookies["passkey_session"];
        async Task<int> AfterSignInWithAsync(string cookie, string session)
        {
            var login = await bob.Person.PrepareLoginAsync() with { Session = session };
            (await server.Api.With("Cookie", cookie).PostAsync("/v1/login/verify", login)).Is(200);
            return (await ada.GetAsync("/v1/me")).Status;
        }

        Assert.Equal(200, await AfterSignInWithAsync($"passkey_session={secret[..44]}{bob.Cookies["passkey_session"][44..]}", "cookie"));
        Assert.Equal(200, await AfterSignInWithAsync($"passkey_session={secret}", "token"));
        Assert.Equal(401, await AfterSignInWithAsync($"__Host-passkey_session={secret}", "cookie"));
    }

    [Theory]
    [BothStores]
    public async Task A_backends_hint_ends_its_session_even_one_that_a_later_sign_in_took_over(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var (app, ada) = (await TestApp.AddAsync(server), await SignedInAsync(server));
        var tokens = await app.SignInAsync(ada);
        await ada.SignInAsync(over: ada);
        await ada.SignInAsync(over: ada);

        await server.Api.GetAsync($"/oauth/logout?id_token_hint={tokens.Identity[..^6]}AAAAAA");
        await server.Api.GetAsync($"/oauth/logout?id_token_hint={tokens.Access}");
        (await ada.GetAsync("/v1/me")).Is(200);
        (await server.Api.GetAsync($"/oauth/logout?id_token_hint={tokens.Identity}")).Is(200);

        (await ada.GetAsync("/v1/me")).Is(401);
        (await app.RefreshAsync(tokens.Refresh)).IsOAuthError("invalid_grant");
        (await ada.Person.Api.GetAsync("/v1/me")).Is(200);
    }

    [Fact]
    public async Task A_backends_post_ends_the_hinted_session_although_it_follows_no_redirect()
    {
        var server = await TestServer.SharedAsync();
        var (app, ada) = (await TestApp.AddAsync(server), await SignedInAsync(server));

        (await app.PostAsync("logout", $"client_secret=&id_token_hint={(await app.SignInAsync(ada)).Identity}")).Is(303);

        (await ada.GetAsync("/v1/me")).Is(401);
    }

    /// <summary>Gives a second device of that user, signed in with a passkey of its own.</summary>
    private static async Task<Person> WithAnotherPasskeyAsync(TestServer server, Person person)
    {
        var device = new Person(server.Api, person.Username);
        (await person.AddPasskeyAsync(device.Authenticator)).Is(201);
        (await device.LogInAsync()).Is(200);
        return device;
    }
}
