using PasskeyServer.Contracts;

namespace PasskeyServer.Core.Auth;

/// <summary>Getting in without a passkey: by a recovery code, or by a mailed link, which also serves sign-up by e-mail.</summary>
internal static class RecoveryFlow
{
    public static AuthStep? Update(AuthEvent e, AuthModel model) => (model.State, e) switch
    {
        (SignedOut or Attempt { Step: not AttemptStep.Verifying }, AuthIntent.ShowRecovery) =>
            Attempts.Rest(model with { Screen = new AuthScreen.RecoveryForm(model.Info?.Mail == true) }, message: null),
        (SignedOut or Attempt { Step: not AttemptStep.Verifying }, AuthIntent.ShowSignIn) =>
            Attempts.Rest(model with { Screen = null }, message: null),

        (SignedOut, AuthIntent.Recover(var code)) => string.IsNullOrWhiteSpace(code)
            ? Attempts.Refuse(model, new Message(MessageKey.CodeRequired))
            : RegistrationFlow.Begin(model, AuthAction.Recover, new RegisterChallengeRequest(EnrollmentToken: code.Trim())),

        (SignedOut, AuthIntent.RequestLink(var email)) => RequestLink(model, AuthAction.RequestLink, email),
        (SignedOut, AuthIntent.Register register) when model.Registration == RegistrationMode.Email =>
            RequestLink(model, AuthAction.Register, register.Username),

        (Attempt, LinkRequested(_, { Failure: { } failure })) => Attempts.Rest(model, Messages.Of(failure)),
        (Attempt, LinkRequested(var next, _)) => Attempts.Rest(model with { Screen = next }, message: null),
        _ => null,
    };

    private static AuthStep RequestLink(AuthModel model, AuthAction action, string email)
    {
        if (!EmailAddress.TryParse(email, out var address, out _))
        {
            return Attempts.Refuse(model, new Message(MessageKey.EmailInvalid));
        }

        var next = new AuthScreen.CheckMail(address.Value, SignUp: action == AuthAction.Register);
        var request = model.Server.Post<NoContent>("/v1/email/link", new EmailRequest(address.Value));
        return Attempts.Begin(model, new Attempt(action), request.Map<AuthEvent>(result => new LinkRequested(next, result)));
    }
}
