using PasskeyServer.Contracts;
using static PasskeyServer.Core.Auth.AttemptStep;

namespace PasskeyServer.Core.Auth;

/// <summary>Making a passkey and being signed in with it: for a new name, an enrollment token or a recovery code.</summary>
internal static class RegistrationFlow
{
    public static AuthStep? Update(AuthEvent e, AuthModel model) => (model.State, e) switch
    {
        (SignedOut, AuthIntent.Register register) when model.Registration != RegistrationMode.Email => Register(model, register),

        (Attempt { Step: Preparing }, GetCreationChallenge(var request)) =>
            Attempts.Advance(model, Preparing, Challenge(model, request).Map<AuthEvent>(result => new CreationChallenge(result))),

        (Attempt { Step: Preparing }, CreationChallenge({ Value: { } challenge })) =>
            Attempts.Advance(model, Prompting, Prompt(model, challenge, conditional: false)),
        (Attempt { Step: Preparing } attempt, CreationChallenge({ Failure: { } failure })) => Refused(model, attempt, failure),

        (Attempt { Step: Prompting }, RegisterCredential(var challenge, EffectOutput.PasskeyCreated created)) =>
            Attempts.Advance(model, Verifying, Verify(model, challenge, created)),
        (Attempt { Step: Prompting }, RegisterCredential(_, EffectOutput.PasskeyFailed(var error))) =>
            Attempts.Rest(model, Messages.Of(error)),

        // Made by the password manager, without a prompt.
        (SignedOut, RegisterCredential(var challenge, EffectOutput.PasskeyCreated created)) =>
            Attempts.Begin(model, new Attempt(AuthAction.Enroll, Verifying), Verify(model, challenge, created)),

        (Attempt(var action, Verifying), CredentialRegistered({ Value: { } session })) => SessionFlow.Enter(model, session, action),

        // The passkey may be stored now, and another try would only say that the name is taken or the token spent.
        (Attempt { Step: Verifying }, CredentialRegistered({ Failure.MayHaveSucceeded: true })) =>
            Attempts.Rest(model, new Message(MessageKey.RegistrationUnconfirmed, Tone.Info)),
        (Attempt { Step: Verifying } attempt, CredentialRegistered({ Failure: { } failure })) => Refused(model, attempt, failure),
        _ => null,
    };

    public static AuthStep Begin(AuthModel model, AuthAction action, RegisterChallengeRequest request) =>
        Attempts.Begin(model, new Attempt(action), Command.Of<AuthEvent>(new GetCreationChallenge(request)));

    public static Command<ApiResult<CreationChallengeResponse>> Challenge(AuthModel model, RegisterChallengeRequest request) =>
        model.Server.Post<CreationChallengeResponse>("/v1/register/challenge", request);

    public static Command<AuthEvent> Prompt(AuthModel model, CreationChallengeResponse challenge, bool conditional) => Command
        .Request(new Effect.CreatePasskey(challenge.PublicKey, conditional, model.Settings.Prf))
        .Map<AuthEvent>(output => new RegisterCredential(challenge, output));

    private static AuthStep Register(AuthModel model, AuthIntent.Register register) =>
        Username.TryParse(register.Username, out var name, out var fault)
            ? Begin(model, AuthAction.Register, new RegisterChallengeRequest(name.Value, register.DisplayName, Hints: register.Hints))
            : Attempts.Refuse(model, Messages.OfName(fault));

    private static Command<AuthEvent> Verify(AuthModel model, CreationChallengeResponse challenge, EffectOutput.PasskeyCreated created)
    {
        var request = new RegisterVerifyRequest(challenge.Ceremony, created.Credential, Session: model.Server.SessionName);
        return model.Server.Post<SignIn>("/v1/register/verify", request)
            .AndThen(signIn => SessionCalls.Keep(model.Server, signIn, created.Prf))
            .Map<AuthEvent>(result => new CredentialRegistered(result));
    }

    private static AuthStep Refused(AuthModel model, Attempt attempt, ApiFailure failure) => (attempt.Action, failure.Code) switch
    {
        (AuthAction.Recover, ErrorCodes.EnrollmentInvalid) => Attempts.Rest(model, new Message(MessageKey.CodeInvalid)),
        (AuthAction.Enroll, ErrorCodes.EnrollmentInvalid) => EnrollmentFlow.ShowInvalid(model),
        _ => Attempts.Rest(model, Messages.Of(failure)),
    };
}
