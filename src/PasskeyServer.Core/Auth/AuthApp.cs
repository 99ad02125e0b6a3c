namespace PasskeyServer.Core.Auth;

/// <summary>Registers, signs in, recovers, restores a session and signs out. Run it alone, or nest it in an app of your own.</summary>
public sealed class AuthApp : IApp<AuthEvent, AuthModel, AuthView>
{
    private AuthApp()
    {
    }

    public static AuthApp Instance { get; } = new();

    public AuthModel Initial => new();

    public AuthStep Update(AuthEvent e, AuthModel model) =>
        StartFlow.Update(e, model)
        ?? RegistrationFlow.Update(e, model)
        ?? LoginFlow.Update(e, model)
        ?? AutofillFlow.Update(e, model)
        ?? EnrollmentFlow.Update(e, model)
        ?? RecoveryFlow.Update(e, model)
        ?? Attempts.Update(e, model)
        ?? SessionFlow.Update(e, model)
        // A second click, or an answer whose moment has passed, changes nothing.
        ?? (model, Command<AuthEvent>.None);

    public AuthView View(AuthModel model) =>
        ViewOfState(model) with { ServerName = model.Info?.RpName, Message = model.Message.WithAddress(model.Info) };

    private static AuthView ViewOfState(AuthModel model) => model.State switch
    {
        Unreachable => new AuthView.Unavailable(CanRetry: true),
        Unusable => new AuthView.Unavailable(CanRetry: false),
        SignedOut => new AuthView.SignedOut(Screen(model)),
        Attempt(var action, var step) =>
            new AuthView.SignedOut(Screen(model), new AuthProgress(action, step, CanCancel: step != AttemptStep.Verifying)),
        SignedIn(var (user, token, prf), _, var work) =>
            new AuthView.SignedIn(user, work == SessionWork.SigningOut, token?.Value, token?.ExpiresAt, prf),
        _ => new AuthView.Loading(),
    };

    private static AuthScreen Screen(AuthModel model) => model.Screen ?? new AuthScreen.SignInForm(model.Registration);
}
