using static PasskeyServer.Core.Tests.Auth.AuthSteps;

namespace PasskeyServer.Core.Tests.Auth;

public class RegistrationTests
{
    [Fact]
    public void Registering_fetches_a_challenge_makes_a_passkey_and_signs_in() => Run(test => test
        .StartSignedOut()
        .Send(new AuthIntent.Register("  ada@example.org "))
        .ExpectRender()
        .ExpectBusy(AuthAction.Register, AttemptStep.Preparing)
        .ExpectHttp("POST /v1/register/challenge", """{"username":"ada@example.org"}""")
        .Resolve(Answers.Json(Samples.CreationChallenge))
        .Expect<Effect.CreatePasskey>(create => Assert.Equivalent(Samples.CreationChallenge.PublicKey, create.PublicKey))
        .ExpectBusy(AuthAction.Register, AttemptStep.Prompting)
        .Resolve(Samples.PasskeyCreated)
        .Expect<Effect.Http>(verify =>
        {
            Assert.Equal("/v1/register/verify", verify.Url);
            Assert.Contains("\"ceremony\":\"creation-ceremony\"", verify.Body);
            Assert.Contains("\"session\":\"cookie\"", verify.Body);
        })
        .ExpectBusy(AuthAction.Register, AttemptStep.Verifying)
        .Resolve(Answers.Json(Samples.SignIn, 201))
        .ExpectView<AuthView.SignedIn>(view => Assert.Equal(Samples.User, view.User))
        .ExpectNothingPending()
        .ExpectLastEvents("GetCreationChallenge", "CreationChallenge", "RegisterCredential", "CredentialRegistered"));

    [Theory]
    [InlineData(" ", MessageKey.NameRequired)]
    [InlineData("ada\u202Egro", MessageKey.NameInvalid)]
    public void A_bad_name_never_reaches_the_server(string name, MessageKey message) => Run(test => test
        .StartSignedOut()
        .Send(new AuthIntent.Register(name))
        .ExpectForm(message));

    [Fact]
    public void A_double_click_starts_one_ceremony() => Run(test => test
        .StartSignedOut()
        .Send(new AuthIntent.Register("ada"))
        .ExpectHttp("POST /v1/register/challenge")
        .Send(new AuthIntent.Register("ada"))
        .ExpectNoRender()
        .Send(new AuthIntent.SignIn())
        .ExpectBusy(AuthAction.Register, AttemptStep.Preparing));

    [Fact]
    public void A_taken_name_opens_no_prompt() => Run(test => test
        .StartSignedOut()
        .Send(new AuthIntent.Register("ada"))
        .ResolveHttp("POST /v1/register/challenge", Answers.Problem(ErrorCodes.UsernameTaken, 409))
        .ExpectForm(MessageKey.UsernameTaken));

    [Theory]
    [InlineData(PasskeyError.Cancelled, MessageKey.PromptCancelled)]
    [InlineData(PasskeyError.AlreadyRegistered, MessageKey.PasskeyAlreadyRegistered)]
    [InlineData(PasskeyError.WrongOrigin, MessageKey.WrongAddress)]
    [InlineData(PasskeyError.Unsupported, MessageKey.PasskeysUnsupported)]
    [InlineData(PasskeyError.Unknown, MessageKey.PromptFailed)]
    public void A_prompt_that_fails_offers_another_try(PasskeyError error, MessageKey message) => Run(test => test
        .StartSignedOut()
        .ReachCreationPrompt()
        .Resolve(new EffectOutput.PasskeyFailed(error))
        .ExpectForm(message)
        .ReachCreationPrompt());

    [Fact]
    public void A_lost_verdict_steers_to_signing_in_because_the_account_may_exist()
    {
        EffectOutput[] losses = [Answers.NetworkFailure, Answers.Problem(ErrorCodes.Unavailable, 503), new EffectOutput.HttpResponse(504)];
        foreach (var lost in losses)
        {
            Run(test => test
                .StartSignedOut()
                .ReachCreationPrompt()
                .Resolve(Samples.PasskeyCreated)
                .ResolveHttp("POST /v1/register/verify", lost)
                .ExpectForm(MessageKey.RegistrationUnconfirmed));
        }
    }

    [Fact]
    public void A_refused_passkey_says_why() => Run(test => test
        .StartSignedOut()
        .ReachCreationPrompt()
        .Resolve(Samples.PasskeyCreated)
        .ResolveHttp("POST /v1/register/verify", Answers.Problem(ErrorCodes.AttestationRejected))
        .ExpectForm(MessageKey.PasskeyNotAllowed));

    [Fact]
    public void A_passkey_that_arrives_after_giving_up_is_not_sent() => Run(test => test
        .StartSignedOut()
        .ReachCreationPrompt()
        .Send(new AuthIntent.CancelAttempt())
        .Expect<Effect.Cancel>()
        .Resolve(Samples.PasskeyCreated)
        .ExpectForm(message: null)
        .ExpectNothingPending());
}
