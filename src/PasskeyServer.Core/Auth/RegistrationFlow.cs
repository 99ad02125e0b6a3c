using PasskeyServer.Contracts;
using static PasskeyServer.Core.Auth.AttemptStep;

namespace PasskeyServer.Core.Auth;

internal static class RegistrationFlow
{
    public static AuthStep? Update(AuthEvent e, AuthModel model) => (model.State, e) switch
    {
        (SignedOut, AuthIntent.Register register) => Register(model, register),

        (Attempt { Step: Preparing }, GetCreationChallenge(var request)) => Attempts.Advance(model, Preparing, Challenge(model, request)),

        (Attempt { Step: Preparing }, CreationChallenge({ Value: { } challenge })) => Attempts.Advance(model, Prompting, Prompt(challenge)),
        (Attempt { Step: Preparing }, CreationChallenge({ Failure: { } failure })) => Attempts.Rest(model, Messages.Of(failure)),

        (Attempt { Step: Prompting }, RegisterCredential(var challenge, EffectOutput.PasskeyCreated created)) =>
            Attempts.Advance(model, Verifying, Verify(model, challenge, created)),
        (Attempt { Step: Prompting }, RegisterCredential(_, EffectOutput.PasskeyFailed(var error))) =>
            Attempts.Rest(model, Messages.Of(error)),

        (Attempt { Step: Verifying }, CredentialRegistered({ Value: { } session })) => SessionFlow.Enter(model, session),

        // The account may exist now, and registering again would only say that its name is taken.
        (Attempt { Step: Verifying }, CredentialRegistered({ Failure.MayHaveSucceeded: true })) =>
            Attempts.Rest(model, new Message(MessageKey.RegistrationUnconfirmed, Tone.Info)),
        (Attempt { Step: Verifying }, CredentialRegistered({ Failure: { } failure })) => Attempts.Rest(model, Messages.Of(failure)),
        _ => null,
    };

    private static AuthStep Register(AuthModel model, AuthIntent.Register register) =>
        Username.TryParse(register.Username, out var name, out var fault)
            ? Attempts.Begin(model, new Attempt(AuthAction.Register), new GetCreationChallenge(new(name.Value, register.DisplayName)))
            : Attempts.Rest(model, Messages.OfName(fault));

    private static Command<AuthEvent> Challenge(AuthModel model, RegisterChallengeRequest request) => model.Server
        .Post<CreationChallengeResponse>("/v1/register/challenge", request)
        .Map<AuthEvent>(result => new CreationChallenge(result));

    private static Command<AuthEvent> Prompt(CreationChallengeResponse challenge) => Command
        .Request(new Effect.CreatePasskey(challenge.PublicKey))
        .Map<AuthEvent>(output => new RegisterCredential(challenge, output));

    private static Command<AuthEvent> Verify(AuthModel model, CreationChallengeResponse challenge, EffectOutput.PasskeyCreated created) =>
        model.Server
            .Post<SignIn>("/v1/register/verify", new RegisterVerifyRequest(challenge.Ceremony, created.Credential, Session: model.Server.SessionName))
            .AndThen(signIn => SessionCalls.Keep(model.Server, signIn))
            .Map<AuthEvent>(result => new CredentialRegistered(result));
}
