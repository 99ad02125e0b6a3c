using static PasskeyServer.Core.Tests.Account.AccountSteps;

namespace PasskeyServer.Core.Tests.Account;

public class RevocationTests
{
    private const string Codes = "/v1/me/recovery-codes";

    [Fact]
    public void A_change_names_its_user_and_is_dropped_when_another_window_has_signed_in() => Run(test => test
        .StartSignedIn()
        .Send(new AccountIntent.OpenDialog(AccountAction.DeleteAccount))
        .Send(new AccountIntent.DeleteAccount())
        .Expect<Effect.Http>(request => Assert.Equal(Samples.User.Id, request.Headers[ApiHeaders.User]))
        .Resolve(Answers.Problem(ErrorCodes.AccountChanged, 409))
        .ResolveHttp("GET /v1/me", Answers.Json(Samples.User with { Id = "another" }))
        .ResolvePasskeys(Phone)
        .ExpectIdle(MessageKey.AccountChanged)
        .ExpectAccount(account => Assert.Null(account.Dialog)));

    [Theory]
    [InlineData(null, true, null)]
    [InlineData(ErrorCodes.Unavailable, true, MessageKey.OldCodesMayWork)]
    [InlineData(ErrorCodes.EnrollmentInvalid, false, MessageKey.CodesReplaced)]
    public void New_codes_are_confirmed_only_once_they_are_shown(string? failure, bool stayShown, MessageKey? message) => Run(test => test
        .StartSignedIn()
        .Send(new AccountIntent.CreateRecoveryCodes())
        .ExpectHttp($"POST {Codes}", """{"pending":true}""")
        .Resolve(Answers.Json(new RecoveryCodes(["a", "b"]) { Pending = true }, 201))
        .ExpectAccount(account => Assert.IsType<AccountDialog.Codes>(account.Dialog))
        .ExpectHttp($"POST {Codes}/confirm", """{"code":"a"}""")
        .Resolve(failure is null ? Answers.NoContent : Answers.Problem(failure))
        .ExpectIdle(message)
        .ExpectAccount(account => Assert.Equal(stayShown, account.Dialog is not null)));

    [Fact]
    public void Revoked_codes_are_offered_again_until_that_is_declined() => Run(test => test
        .StartSignedIn()
        .Send(new AccountIntent.DeclineRecoveryCodes())
        .Send(new AccountIntent.CountRecoveryCodes())
        .ResolveHttp($"GET {Codes}", Answers.Json(new RecoveryCodeCount(0) { Revoked = true }))
        .ExpectAccount(account => Assert.Equal((true, true), (account.OfferRecoveryCodes, account.RecoveryCodesRevoked)))
        .Send(new AccountIntent.DeclineRecoveryCodes())
        .Send(new AccountIntent.Refresh())
        .ResolvePasskeys(Phone)
        .ResolveHttp($"GET {Codes}", Answers.Json(new RecoveryCodeCount(0) { Revoked = true }))
        .ExpectAccount(account => Assert.False(account.OfferRecoveryCodes)));
}
