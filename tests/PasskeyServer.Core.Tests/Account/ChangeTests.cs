using static PasskeyServer.Core.Tests.Account.AccountSteps;

namespace PasskeyServer.Core.Tests.Account;

public class ChangeTests
{
    private const string RemovePhone = "DELETE /v1/me/passkeys/cGhvbmU";

    [Fact]
    public void Adding_a_passkey_prompts_stores_it_and_reads_the_list_again() => Run(test => test
        .StartSignedIn()
        .Send(new AccountIntent.AddPasskey(["security-key"]))
        .ExpectHttp("POST /v1/me/passkeys/challenge", """{"hints":["security-key"]}""")
        .Resolve(Answers.Json(Samples.CreationChallenge))
        .Resolve<Effect.CreatePasskey>(Samples.PasskeyCreated)
        .ResolveHttp("POST /v1/me/passkeys/verify", Answers.Json(Phone, 201))
        .ResolvePasskeys(Phone)
        .ExpectIdle(MessageKey.PasskeyAdded));

    [Fact]
    public void A_bad_name_keeps_its_dialog_open_and_a_good_one_closes_it() => Run(test => test
        .StartSignedIn()
        .Send(new AccountIntent.OpenDialog(AccountAction.RenamePasskey, Phone.Id))
        .Send(new AccountIntent.RenamePasskey(Phone.Id, " "))
        .ExpectIdle(MessageKey.NameRequired)
        .ExpectAccount(account => Assert.Equal("Phone", Assert.IsType<AccountDialog.Ask>(account.Dialog).Passkey?.Name))
        .Send(new AccountIntent.RenamePasskey(Phone.Id, " Old phone "))
        .ExpectHttp("PATCH /v1/me/passkeys/cGhvbmU", """{"name":"Old phone"}""")
        .Resolve(Answers.Json(Phone))
        .ResolvePasskeys(Phone)
        .ExpectAccount(account => Assert.Null(account.Dialog)));

    [Fact]
    public void Removing_a_passkey_tells_the_password_manager_which_are_left() => Run(test => test
        .StartSignedIn()
        .ExpectAccount(account => Assert.True(account.CanRemovePasskey))
        .Send(new AccountIntent.RemovePasskey(Phone.Id))
        .ResolveHttp(RemovePhone, Answers.NoContent)
        .ResolvePasskeys(Samples.Passkey)
        .ExpectSignal()
        .ExpectAccount(account => Assert.False(account.CanRemovePasskey)));

    [Fact]
    public void A_list_for_the_password_manager_that_was_asked_for_before_adding_a_passkey_is_dropped() => Run(test => test
        .StartSignedOut()
        .SignIn()
        .ExpectHttp("GET /v1/me/signals")
        .Send(new AccountIntent.AddPasskey())
        .Expect<Effect.Cancel>()
        .ResolveHttp("POST /v1/me/passkeys/challenge", Answers.Json(Samples.CreationChallenge))
        .Expect<Effect.CreatePasskey>()
        .Resolve(Answers.Json(Signals))
        .ExpectNoEffect());

    [Fact]
    public void A_stale_session_asks_for_a_passkey_and_carries_on_by_itself() => Run(test => test
        .StartSignedIn()
        .Send(new AccountIntent.RemovePasskey(Phone.Id))
        .ResolveHttp(RemovePhone, Stale)
        .ReachCheckPrompt()
        .ExpectAccount(account => Assert.Equal(new(AccountAction.RemovePasskey, AttemptStep.Prompting, true, true, Phone.Id), account.Busy))
        .PassCheck()
        .ResolveHttp(RemovePhone, Answers.NoContent)
        .IgnoreEffects()
        .ExpectIdle(MessageKey.PasskeyRemoved));

    [Fact]
    public void A_server_that_still_refuses_gets_no_second_prompt() => Run(test => test
        .StartSignedIn()
        .Send(new AccountIntent.CreateDeviceLink())
        .ResolveHttp("POST /v1/me/enrollments", Stale)
        .ReachCheckPrompt()
        .PassCheck()
        .ResolveHttp("POST /v1/me/enrollments", Stale)
        .ExpectIdle(MessageKey.Unexpected)
        .ExpectNothingPending());

    [Fact]
    public void Closing_the_dialog_during_the_check_drops_the_change() => Run(test => test
        .StartSignedIn()
        .Send(new AccountIntent.OpenDialog(AccountAction.RemovePasskey, Phone.Id))
        .Send(new AccountIntent.RemovePasskey(Phone.Id))
        .ResolveHttp(RemovePhone, Stale)
        .ReachCheckPrompt()
        .Send(new AccountIntent.CloseDialog())
        .Expect<Effect.Cancel>()
        .Resolve(Samples.PasskeyAsserted)
        .ExpectIdle(message: null)
        .ExpectNothingPending());

    [Fact]
    public void A_second_change_is_ignored_while_the_first_is_with_the_server() => Run(test => test
        .StartSignedIn()
        .Send(new AccountIntent.RemovePasskey(Phone.Id))
        .ExpectHttp(RemovePhone)
        .Send(new AccountIntent.RemovePasskey(Samples.Passkey.Id))
        .Send(new AccountIntent.CancelChange())
        .ExpectAccount(account => Assert.Equal(Phone.Id, account.Busy?.TargetId)));

    [Theory]
    [InlineData(ErrorCodes.NotFound, MessageKey.AlreadyGone)]
    [InlineData(ErrorCodes.Unavailable, MessageKey.ServerUnavailable)]
    public void A_change_whose_outcome_is_in_doubt_reads_the_list_again(string code, MessageKey message) => Run(test => test
        .StartSignedIn()
        .Send(new AccountIntent.RemovePasskey(Phone.Id))
        .ResolveHttp(RemovePhone, Answers.Problem(code))
        .ResolvePasskeys(Samples.Passkey)
        .IgnoreEffects()
        .ExpectIdle(message));

    [Fact]
    public void An_id_cannot_lead_to_another_route() => Run(test => test
        .StartSignedIn()
        .Send(new AccountIntent.RemovePasskey(".."))
        .ExpectIdle(MessageKey.AlreadyGone)
        .Send(new AccountIntent.RevokeSession("../../me"))
        .ExpectHttp("DELETE /v1/me/sessions/..%2F..%2Fme"));

    [Fact]
    public void Only_a_changed_name_is_sent_and_both_apps_learn_of_it() => Run(test => test
        .StartSignedIn()
        .Send(new AccountIntent.ChangeNames("ada@example.org ", "Ada L"))
        .ExpectHttp("PATCH /v1/me", """{"displayName":"Ada L"}""")
        .Resolve(Answers.Json(Samples.User with { DisplayName = "Ada L" }))
        .ExpectSignal()
        .ExpectView(view => Assert.Equal("Ada L", Assert.IsType<AuthView.SignedIn>(view.Auth).User.DisplayName)));

    [Fact]
    public void Confirming_binds_the_text_and_keeps_prf_secrets_from_the_server() => Run(test => test
        .StartSignedIn()
        .Send(new AccountIntent.Confirm("Pay 5", new PrfInput("c2FsdA")))
        .ExpectHttp("POST /v1/me/confirm/challenge", """{"data":"Pay 5"}""")
        .Resolve(Answers.Json(Samples.RequestChallenge))
        .Expect<Effect.GetPasskey>(get => Assert.Equal("c2FsdA", get.Prf?.First))
        .Resolve(Samples.PasskeyAsserted with { Prf = new(true, "c2VjcmV0") })
        .Expect<Effect.Http>(verify => Assert.DoesNotContain("c2VjcmV0", verify.Body))
        .Resolve(Answers.Json(new ConfirmResponse("jwt")))
        .ExpectAccount(account => Assert.Equal(new AccountDialog.Confirmed("jwt", "Pay 5", new(true, "c2VjcmV0")), account.Dialog)));

    [Fact]
    public void Deleting_the_account_signs_out_and_withdraws_every_passkey() => Run(test => test
        .StartSignedIn()
        .Send(new AccountIntent.DeleteAccount())
        .ResolveHttp("GET /v1/me/signals", Answers.Json(Signals))
        .ResolveHttp("DELETE /v1/me", Answers.NoContent)
        .Expect<Effect.SignalAccount>(signal => Assert.Empty(signal.Account.AllAcceptedCredentialIds))
        .ExpectView(view => Assert.Equal((MessageKey.AccountDeleted, null), (view.Auth.Message?.Key, view.Account))));

    [Fact]
    public void A_deletion_that_fails_withdraws_nothing() => Run(test => test
        .StartSignedIn()
        .Send(new AccountIntent.DeleteAccount())
        .ResolveHttp("GET /v1/me/signals", Answers.Json(Signals))
        .ResolveHttp("DELETE /v1/me", Answers.Problem(ErrorCodes.RateLimited, 429))
        .ExpectIdle(MessageKey.RateLimited)
        .ExpectNothingPending());
}
