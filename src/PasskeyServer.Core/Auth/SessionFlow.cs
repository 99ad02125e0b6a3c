namespace PasskeyServer.Core.Auth;

/// <summary>Being signed in: keeping the session alive, noticing its end, and signing out.</summary>
internal static class SessionFlow
{
    private const double RenewAtShareOfLifetime = 0.8;
    private static readonly TimeSpan s_retryDelay = TimeSpan.FromSeconds(10);

    public static AuthStep? Update(AuthEvent e, AuthModel model) => (model.State, e) switch
    {
        // One check at a time: each spends the refresh token.
        (SignedIn { Work: SessionWork.None } state, AuthIntent.CheckSession) =>
            Run(model, state with { Work = SessionWork.Checking }, SessionCalls.Check(model.Server)),
        (SignedIn { Work: SessionWork.Checking }, SessionChecked({ Value: { } session })) => Enter(model, session),
        (SignedIn { Work: SessionWork.Checking }, SessionChecked({ Failure: { EndsSession: true } failure })) =>
            Leave(model, Messages.Of(failure) with { Tone = Tone.Info }),
        (SignedIn { Work: SessionWork.Checking } state, SessionChecked) =>
            Run(model, state with { Work = SessionWork.None }, CheckAfter(s_retryDelay)),

        (SignedIn { Work: not SessionWork.SigningOut } state, AuthIntent.SignOut) =>
            Run(model with { Message = null }, state with { Work = SessionWork.SigningOut }, SessionCalls.Close(model.Server)),

        // Only the server can remove its cookie, so until it has, saying "signed out" would be untrue.
        (SignedIn { Work: SessionWork.SigningOut, Session.Token: null } state, SessionClosed({ Failure: { EndsSession: false } failure })) =>
            (model with { State = state with { Work = SessionWork.None }, Message = Messages.Of(failure) }, Command<AuthEvent>.None),
        (SignedIn { Work: SessionWork.SigningOut }, SessionClosed) => Leave(model, new Message(MessageKey.SignedOut, Tone.Info)),
        _ => null,
    };

    public static AuthStep Enter(AuthModel model, LiveSession session) => Run(
        model with { Message = null },
        new SignedIn(session),
        session.Token is { } token ? CheckAfter(token.Lifetime * RenewAtShareOfLifetime) : Command<AuthEvent>.None);

    private static AuthStep Leave(AuthModel model, Message message)
    {
        var (next, command) = Attempts.Rest(model, message);
        return (next, Command.All(Command.Cancel<AuthEvent>(model.SessionKey), SessionCalls.Forget(model.Server), command));
    }

    private static AuthStep Run(AuthModel model, SignedIn state, Command<AuthEvent> work) =>
        (model with { State = state }, Command.All(Command.Cancel<AuthEvent>(model.SessionKey), work.CancelledBy(model.SessionKey)));

    private static Command<AuthEvent> CheckAfter(TimeSpan delay) => Effects.After<AuthEvent>(delay, new AuthIntent.CheckSession());
}
