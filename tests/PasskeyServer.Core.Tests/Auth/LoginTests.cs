using static PasskeyServer.Core.Tests.Auth.AuthSteps;

namespace PasskeyServer.Core.Tests.Auth;

public class LoginTests
{
    [Theory]
    [InlineData("ada", """{"username":"ada"}""")]
    [InlineData("  ", "{}")]
    [InlineData(null, "{}")]
    public void Signing_in_works_with_a_name_or_without(string? name, string body) => Run(test => test
        .StartSignedOut()
        .Send(new AuthIntent.SignIn(name))
        .ExpectHttp("POST /v1/login/challenge", body)
        .Resolve(Answers.Json(Samples.RequestChallenge))
        .Resolve<Effect.GetPasskey>(Samples.PasskeyAsserted)
        .ExpectBusy(AuthAction.SignIn, AttemptStep.Verifying)
        .ResolveHttp("POST /v1/login/verify", Answers.Json(Samples.SignIn))
        .ExpectView<AuthView.SignedIn>(view => Assert.Equal(Samples.User, view.User))
        .ExpectLastEvents("GetRequestChallenge", "RequestChallenge", "Credential", "CredentialVerified"));

    [Theory]
    [InlineData(ErrorCodes.CeremonyExpired, MessageKey.CeremonyExpired)]
    [InlineData(ErrorCodes.CeremonyUsed, MessageKey.CeremonyExpired)]
    [InlineData(ErrorCodes.CeremonyInvalid, MessageKey.CeremonyExpired)]
    [InlineData(ErrorCodes.ChallengeMismatch, MessageKey.PasskeyRefused)]
    [InlineData(ErrorCodes.OriginNotAllowed, MessageKey.WrongAddress)]
    [InlineData(ErrorCodes.RpIdMismatch, MessageKey.WrongAddress)]
    [InlineData(ErrorCodes.CrossSiteRequest, MessageKey.WrongAddress)]
    [InlineData(ErrorCodes.UserPresenceRequired, MessageKey.VerificationRequired)]
    [InlineData(ErrorCodes.UserVerificationRequired, MessageKey.VerificationRequired)]
    [InlineData(ErrorCodes.CredentialInvalid, MessageKey.PasskeyRefused)]
    [InlineData(ErrorCodes.UserMismatch, MessageKey.PasskeyOfAnotherAccount)]
    [InlineData(ErrorCodes.SignatureInvalid, MessageKey.PasskeyRefused)]
    [InlineData(ErrorCodes.CounterRegressed, MessageKey.PasskeyMayBeCopied)]
    [InlineData(ErrorCodes.AccountDisabled, MessageKey.AccountDisabled)]
    [InlineData(ErrorCodes.RateLimited, MessageKey.RateLimited)]
    [InlineData(ErrorCodes.Unavailable, MessageKey.ServerUnavailable)]
    [InlineData(ErrorCodes.NotFound, MessageKey.Unexpected)]
    [InlineData("a_code_from_a_later_version", MessageKey.Unexpected)]
    public void A_refusal_is_explained_and_does_nothing_else(string code, MessageKey message) => Run(test => test
        .StartSignedOut()
        .ReachSignInPrompt()
        .Resolve(Samples.PasskeyAsserted)
        .ResolveHttp("POST /v1/login/verify", Answers.Problem(code))
        .ExpectForm(message)
        .ExpectNothingPending());

    [Theory]
    [InlineData(200, "<html>Log in to the hotel's network</html>", MessageKey.Unexpected)]
    [InlineData(200, "{}", MessageKey.Unexpected)]
    [InlineData(200, "null", MessageKey.Unexpected)]
    [InlineData(502, "Bad Gateway", MessageKey.ServerUnavailable)]
    [InlineData(429, "", MessageKey.RateLimited)]
    public void An_answer_that_is_not_the_servers_signs_nobody_in(int status, string body, MessageKey message) => Run(test => test
        .StartSignedOut()
        .ReachSignInPrompt()
        .Resolve(Samples.PasskeyAsserted)
        .ResolveHttp("POST /v1/login/verify", new EffectOutput.HttpResponse(status, body))
        .ExpectForm(message));

    [Fact]
    public void Only_an_unknown_passkey_is_signalled_to_the_password_manager() => Run(test => test
        .StartSignedOut()
        .ReachSignInPrompt()
        .Resolve(Samples.PasskeyAsserted)
        .ResolveHttp("POST /v1/login/verify", Answers.Problem(ErrorCodes.CredentialUnknown, 401))
        .Expect<Effect.SignalUnknownPasskey>(signal => Assert.Equal(new("example.org", Samples.Passkey.Id), signal))
        .ExpectForm(MessageKey.PasskeyUnknown));

    [Fact]
    public void Hints_go_to_the_server() => Run(test => test
        .StartSignedOut()
        .Send(new AuthIntent.SignIn(Hints: ["hybrid"]))
        .ExpectHttp("POST /v1/login/challenge", """{"hints":["hybrid"]}"""));

    [Fact]
    public void A_network_failure_offers_another_try() => Run(test => test
        .StartSignedOut()
        .Send(new AuthIntent.SignIn())
        .ResolveHttp("POST /v1/login/challenge", Answers.NetworkFailure)
        .ExpectForm(MessageKey.NetworkFailed)
        .ReachSignInPrompt());

    [Fact]
    public void Cancelling_the_prompt_is_not_shown_as_an_error() => Run(test => test
        .StartSignedOut()
        .ReachSignInPrompt()
        .Resolve(new EffectOutput.PasskeyFailed(PasskeyError.Cancelled))
        .ExpectView(view => Assert.Equal(new Message(MessageKey.PromptCancelled, Tone.Info), view.Message)));

    [Fact]
    public void A_late_answer_to_an_abandoned_attempt_does_not_disturb_the_next() => Run(test => test
        .StartSignedOut()
        .Send(new AuthIntent.SignIn("ada"))
        .ExpectHttp("POST /v1/login/challenge")
        .Send(new AuthIntent.CancelAttempt())
        .Expect<Effect.Cancel>()
        .ReachSignInPrompt()
        .Resolve(Answers.NetworkFailure)
        .ExpectBusy(AuthAction.SignIn, AttemptStep.Prompting));

    [Fact]
    public void An_attempt_cannot_be_given_up_once_the_passkey_is_sent() => Run(test => test
        .StartSignedOut()
        .ReachSignInPrompt()
        .Resolve(Samples.PasskeyAsserted)
        .ExpectHttp("POST /v1/login/verify")
        .Send(new AuthIntent.CancelAttempt())
        .Resolve(Answers.Json(Samples.SignIn))
        .ExpectView<AuthView.SignedIn>());
}
