namespace PasskeyServer.Core.Auth;

/// <summary>What registration and sign-in have in common: one attempt at a time, which can be given up.</summary>
internal static class Attempts
{
    public static AuthStep? Update(AuthEvent e, AuthModel model) => (model.State, e) switch
    {
        // Once the passkey is sent the server may open a session, so its answer has to be heard.
        (Attempt { Step: not AttemptStep.Verifying }, AuthIntent.CancelAttempt) => Rest(model, message: null),
        _ => null,
    };

    public static AuthStep Begin(AuthModel model, Attempt attempt, AuthEvent first) =>
        (model with { State = attempt, Message = null }, Command.Of(first));

    public static AuthStep Advance(AuthModel model, AttemptStep step, Command<AuthEvent> work) =>
        (model with { State = (Attempt)model.State with { Step = step } }, work.CancelledBy(model.AttemptKey));

    /// <summary>Back to the form, ready for another try.</summary>
    public static AuthStep Rest(AuthModel model, Message? message) =>
        (model with { State = new SignedOut(), Message = message }, Command.Cancel<AuthEvent>(model.AttemptKey));
}
