using static PasskeyServer.Core.Tests.Account.AccountSteps;

namespace PasskeyServer.Core.Tests.Account;

/// <summary>What the account's page does first, by how the person got there.</summary>
public class ArrivalTests
{
    [Fact]
    public void Recovery_codes_are_offered_after_sign_up_and_forgotten_once_shown() => Run(test => test
        .StartSignedOut()
        .Send(new AuthIntent.Register("ada"))
        .FinishRegistration()
        .ResolvePasskeys(Samples.Passkey)
        .ExpectAccount(account => Assert.True(account.OfferRecoveryCodes))
        .Send(new AccountIntent.CreateRecoveryCodes())
        .ResolveHttp("POST /v1/me/recovery-codes", Answers.Json(new RecoveryCodes(["a", "b"]), 201))
        .ExpectAccount(account => Assert.Equal(["a", "b"], Assert.IsType<AccountDialog.Codes>(account.Dialog).RecoveryCodes))
        .Send(new AccountIntent.CloseDialog())
        .ExpectAccount(account => Assert.Equal((false, null), (account.OfferRecoveryCodes, account.Dialog))));

    [Fact]
    public void Once_asked_for_the_number_of_codes_left_is_kept_up_to_date() => Run(test => test
        .StartSignedIn()
        .Send(new AccountIntent.CountRecoveryCodes())
        .ResolveHttp("GET /v1/me/recovery-codes", Answers.Json(new RecoveryCodeCount(1)))
        .ExpectAccount(account => Assert.Equal(1, account.RecoveryCodesLeft))
        .Send(new AccountIntent.CreateRecoveryCodes())
        .ResolveHttp("POST /v1/me/recovery-codes", Answers.Json(new RecoveryCodes(["a", "b"]), 201))
        .ResolveHttp("GET /v1/me/recovery-codes", Answers.Json(new RecoveryCodeCount(2)))
        .ExpectAccount(account => Assert.Equal(2, account.RecoveryCodesLeft))
        .Send(new AccountIntent.Refresh())
        .ResolvePasskeys(Phone)
        .ResolveHttp("GET /v1/me/recovery-codes", Answers.NetworkFailure)
        .ExpectAccount(account => Assert.Equal((null, null), (account.RecoveryCodesLeft, account.LoadFailure))));

    [Theory]
    [InlineData(1, true)]
    [InlineData(2, false)]
    public void After_a_link_codes_are_offered_only_for_an_accounts_first_passkey(int passkeys, bool offered) => Run(test => test
        .Send(new RootIntent.OpenLink("https://example.org/#enroll=a%2Db"))
        .Start()
        .ExpectHttp("POST /v1/register/challenge", """{"enrollmentToken":"a-b"}""")
        .Resolve(Answers.Json(Samples.CreationChallenge))
        .Send(new AuthIntent.Enroll())
        .FinishRegistration()
        .ResolvePasskeys([.. Enumerable.Repeat(Phone, passkeys)])
        .ExpectAccount(account => Assert.Equal(offered, account.OfferRecoveryCodes)));

    [Fact]
    public void Recovering_with_a_code_suggests_removing_what_was_lost() => Run(test => test
        .StartSignedOut()
        .Send(new AuthIntent.Recover("code"))
        .FinishRegistration()
        .IgnoreEffects()
        .ExpectIdle(MessageKey.Recovered));

    [Fact]
    public void A_link_to_verify_an_address_waits_for_a_sign_in() => Run(test => test
        .Send(new RootIntent.OpenLink("https://example.org/#verify-email=token"))
        .StartSignedOut()
        .ExpectView(view => Assert.Equal(MessageKey.SignInToVerifyEmail, view.Auth.Message?.Key))
        .SignIn()
        .ResolveHttp("GET /v1/me/signals", Answers.NetworkFailure)
        .ExpectHttp("POST /v1/me/email/verify", """{"token":"token"}""")
        .Resolve(Answers.Json(Samples.User with { Email = "ada@example.org" }))
        .ExpectSignal()
        .ExpectIdle(MessageKey.EmailVerified));

    [Theory]
    [InlineData("https://example.org/")]
    [InlineData("https://example.org/?enroll=token")]
    [InlineData("https://example.org/#unenroll=token")]
    [InlineData("")]
    public void Any_other_url_is_ignored(string url) =>
        Run(test => test.StartSignedOut().Send(new RootIntent.OpenLink(url)).ExpectNoRender());
}
