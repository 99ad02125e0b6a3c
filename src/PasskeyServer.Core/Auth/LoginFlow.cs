using PasskeyServer.Contracts;
using static PasskeyServer.Core.Auth.AttemptStep;

namespace PasskeyServer.Core.Auth;

internal static class LoginFlow
{
    public static AuthStep? Update(AuthEvent e, AuthModel model) => (model.State, e) switch
    {
        (SignedOut, AuthIntent.SignIn signIn) => SignIn(model, signIn),

        (Attempt { Step: Preparing }, GetRequestChallenge(var request)) => Attempts.Advance(model, Preparing, Challenge(model, request)),

        (Attempt { Step: Preparing }, RequestChallenge({ Value: { } challenge })) =>
            Attempts.Advance(model, Prompting, Prompt(model, challenge, conditional: false)),
        (Attempt { Step: Preparing }, RequestChallenge({ Failure: { } failure })) => Attempts.Rest(model, Messages.Of(failure)),

        (Attempt { Step: Prompting }, Credential(var challenge, EffectOutput.PasskeyAsserted asserted)) =>
            Attempts.Advance(model, Verifying, Verify(model, challenge, asserted)),
        (Attempt { Step: Prompting }, Credential(_, EffectOutput.PasskeyFailed(var error))) => Attempts.Rest(model, Messages.Of(error)),

        // Picked from autofill.
        (SignedOut, Credential(var challenge, EffectOutput.PasskeyAsserted asserted)) =>
            Attempts.Begin(model, new Attempt(AuthAction.SignIn, Verifying), Verify(model, challenge, asserted)),

        (Attempt { Step: Verifying }, CredentialVerified(_, { Value: { } session })) =>
            SessionFlow.Enter(model, session, AuthAction.SignIn),
        (Attempt { Step: Verifying }, CredentialVerified(var credential, { Failure: { } failure })) => Refused(model, credential, failure),
        _ => null,
    };

    public static Command<AuthEvent> Prompt(AuthModel model, RequestChallengeResponse challenge, bool conditional) => Command
        .Request(new Effect.GetPasskey(challenge.PublicKey, conditional, model.Settings.Prf))
        .Map<AuthEvent>(output => new Credential(challenge, output));

    private static AuthStep SignIn(AuthModel model, AuthIntent.SignIn signIn) =>
        Username.TryParse(signIn.Username, out var name, out var fault) || fault == TextFault.Empty
            ? Attempts.Begin(model, new(AuthAction.SignIn), Command.Of<AuthEvent>(new GetRequestChallenge(new(name?.Value, signIn.Hints))))
            : Attempts.Refuse(model, Messages.OfName(fault));

    private static Command<AuthEvent> Challenge(AuthModel model, LoginChallengeRequest request) => model.Server
        .Post<RequestChallengeResponse>("/v1/login/challenge", request)
        .Map<AuthEvent>(result => new RequestChallenge(result));

    private static Command<AuthEvent> Verify(AuthModel model, RequestChallengeResponse challenge, EffectOutput.PasskeyAsserted asserted) =>
        model.Server
            .Post<SignIn>("/v1/login/verify", new LoginVerifyRequest(challenge.Ceremony, asserted.Credential, model.Server.SessionName))
            .AndThen(signIn => SessionCalls.Keep(model.Server, signIn, asserted.Prf))
            .Map<AuthEvent>(result => new CredentialVerified(asserted.Credential, result));

    private static AuthStep Refused(AuthModel model, AssertionCredential credential, ApiFailure failure)
    {
        var (next, rest) = Attempts.Rest(model, Messages.Of(failure));
        return (next, Command.All(Signals.IfUnknown<AuthEvent>(failure, model.Info, credential), rest));
    }
}
