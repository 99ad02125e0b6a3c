using PasskeyServer.Contracts;
using static PasskeyServer.Core.Auth.AttemptStep;

namespace PasskeyServer.Core.Auth;

internal static class LoginFlow
{
    public static AuthStep? Update(AuthEvent e, AuthModel model) => (model.State, e) switch
    {
        (SignedOut, AuthIntent.SignIn signIn) => SignIn(model, signIn),

        (Attempt { Step: Preparing }, GetRequestChallenge(var request)) => Attempts.Advance(model, Preparing, Challenge(model, request)),

        (Attempt { Step: Preparing }, RequestChallenge({ Value: { } challenge })) => Attempts.Advance(model, Prompting, Prompt(challenge)),
        (Attempt { Step: Preparing }, RequestChallenge({ Failure: { } failure })) => Attempts.Rest(model, Messages.Of(failure)),

        (Attempt { Step: Prompting }, Credential(var challenge, EffectOutput.PasskeyAsserted asserted)) =>
            Attempts.Advance(model, Verifying, Verify(model, challenge, asserted)),
        (Attempt { Step: Prompting }, Credential(_, EffectOutput.PasskeyFailed(var error))) => Attempts.Rest(model, Messages.Of(error)),

        (Attempt { Step: Verifying }, CredentialVerified({ Value: { } session })) => SessionFlow.Enter(model, session),
        (Attempt { Step: Verifying }, CredentialVerified({ Failure: { } failure })) => Attempts.Rest(model, Messages.Of(failure)),
        _ => null,
    };

    private static AuthStep SignIn(AuthModel model, AuthIntent.SignIn signIn) =>
        Username.TryParse(signIn.Username, out var name, out var fault) || fault == TextFault.Empty
            ? Attempts.Begin(model, new Attempt(AuthAction.SignIn), new GetRequestChallenge(new(name?.Value)))
            : Attempts.Rest(model, Messages.OfName(fault));

    private static Command<AuthEvent> Challenge(AuthModel model, LoginChallengeRequest request) => model.Server
        .Post<RequestChallengeResponse>("/v1/login/challenge", request)
        .Map<AuthEvent>(result => new RequestChallenge(result));

    private static Command<AuthEvent> Prompt(RequestChallengeResponse challenge) => Command
        .Request(new Effect.GetPasskey(challenge.PublicKey))
        .Map<AuthEvent>(output => new Credential(challenge, output));

    private static Command<AuthEvent> Verify(AuthModel model, RequestChallengeResponse challenge, EffectOutput.PasskeyAsserted asserted) =>
        model.Server
            .Post<SignIn>("/v1/login/verify", new LoginVerifyRequest(challenge.Ceremony, asserted.Credential, model.Server.SessionName))
            .AndThen(signIn => SessionCalls.Keep(model.Server, signIn))
            .Map<AuthEvent>(result => new CredentialVerified(result));
}
