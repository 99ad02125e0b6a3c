namespace PasskeyServer.Core.Auth;

/// <summary>What every way of getting in has in common: one attempt at a time, which can be given up.</summary>
internal static class Attempts
{
    public static AuthStep? Update(AuthEvent e, AuthModel model) => (model.State, e) switch
    {
        // Once the passkey is sent the server may open a session, so its answer has to be heard.
        (Attempt { Step: not AttemptStep.Verifying }, AuthIntent.CancelAttempt) => Rest(model, message: null),
        _ => null,
    };

    /// <summary>Calls off a pending conditional request first, or the browser would refuse the attempt's own prompt.</summary>
    public static AuthStep Begin(AuthModel model, Attempt attempt, Command<AuthEvent> work) =>
        Replace(model with { State = attempt, Message = null }, work);

    public static AuthStep Advance(AuthModel model, AttemptStep step, Command<AuthEvent> work) =>
        (model with { State = (Attempt)model.State with { Step = step } }, work.CancelledBy(model.AttemptKey));

    /// <summary>Back to the screen's form, ready for another try, with autofill on offer again.</summary>
    public static AuthStep Rest(AuthModel model, Message? message) =>
        Replace(model with { State = new SignedOut(), Message = message }, AutofillFlow.Offer(model));

    /// <summary>Says what is wrong with the input, and leaves a pending conditional request as it is.</summary>
    public static AuthStep Refuse(AuthModel model, Message message) => (model with { Message = message }, Command<AuthEvent>.None);

    private static AuthStep Replace(AuthModel model, Command<AuthEvent> work) =>
        (model with { RenewAutofillAt = null }, work.Replacing(model.AttemptKey));
}
