using static PasskeyServer.Core.Tests.Account.AccountSteps;

namespace PasskeyServer.Core.Tests.Account;

public class ListTests
{
    private static readonly DateTime s_day = Samples.User.CreatedAt;

    [Fact]
    public void Sessions_are_read_to_their_last_page_and_this_one_comes_first() => Run(test => test
        .StartSignedIn()
        .Send(new AccountIntent.ShowSection(AccountSection.Sessions))
        .ResolveHttp("GET /v1/me/sessions", Answers.Json(new Page<Session>([new("other", false, s_day, s_day.AddDays(1), s_day)], "a+b")))
        .ResolveHttp("GET /v1/me/sessions?cursor=a%2Bb", Answers.Json(new Page<Session>([new("this", true, s_day, s_day, s_day)])))
        .ExpectAccount(account => Assert.Equal(["this", "other"], account.Sessions!.Select(session => session.Id))));

    [Fact]
    public void Activity_grows_a_page_at_a_time() => Run(test => test
        .StartSignedIn()
        .Send(new AccountIntent.ShowSection(AccountSection.Activity))
        .ResolveHttp("GET /v1/me/events?limit=20", Events("2", next: "c"))
        .ExpectAccount(account => Assert.True(account.HasMoreActivity))
        .Send(new AccountIntent.ShowMoreActivity())
        .ResolveHttp("GET /v1/me/events?limit=20&cursor=c", Events("1", next: null))
        .ExpectAccount(account => Assert.Equal(["2", "1"], account.Activity!.Select(entry => entry.Id)))
        .ExpectAccount(account => Assert.False(account.HasMoreActivity)));

    [Fact]
    public void A_list_that_cannot_be_read_keeps_what_it_had_and_can_be_tried_again() => Run(test => test
        .StartSignedIn()
        .Send(new AccountIntent.Refresh())
        .ResolveHttp("GET /v1/me/passkeys", Answers.NetworkFailure)
        .ExpectAccount(account => Assert.Equal((2, MessageKey.NetworkFailed), (account.Passkeys?.Count, account.LoadFailure?.Key)))
        .Send(new AccountIntent.Refresh())
        .ResolvePasskeys(Phone)
        .ExpectAccount(account => Assert.Equal((1, null), (account.Passkeys?.Count, account.LoadFailure))));

    [Fact]
    public void A_session_that_was_revoked_elsewhere_ends_here_too() => Run(test => test
        .StartSignedIn()
        .Send(new AccountIntent.Refresh())
        .ResolveHttp("GET /v1/me/passkeys", Unauthenticated)
        .ResolveHttp("GET /v1/me", Unauthenticated)
        .ExpectView(view => Assert.Equal((MessageKey.SessionEnded, null), (view.Auth.Message?.Key, view.Account))));

    [Fact]
    public void Nothing_of_one_account_is_shown_to_the_next_person() => Run(test => test
        .StartSignedIn()
        .Send(new AccountIntent.CreateRecoveryCodes())
        .ResolveHttp("POST /v1/me/recovery-codes", Answers.Json(new RecoveryCodes(["code"]), 201))
        .Send(new AuthIntent.CheckSession())
        .ResolveHttp("GET /v1/me", Answers.Json(Samples.User with { Id = "user-2" }))
        .ExpectHttp("GET /v1/me/passkeys")
        .ExpectAccount(account => Assert.Equal((null, null), (account.Passkeys, account.Dialog))));

    private static EffectOutput Events(string id, string? next) =>
        Answers.Json(new Page<AuditEvent>([new(id, EventTypes.SignedIn, s_day, "user", "success")], next));
}
