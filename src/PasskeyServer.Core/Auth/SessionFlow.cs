using static PasskeyServer.Core.Auth.SessionWork;

namespace PasskeyServer.Core.Auth;

/// <summary>Being signed in: keeping the session alive, noticing its end, and signing out.</summary>
internal static class SessionFlow
{
    private const double RenewAtShareOfLifetime = 0.8;
    private static readonly TimeSpan s_retryDelay = TimeSpan.FromSeconds(10);

    public static AuthStep? Update(AuthEvent e, AuthModel model) => (model.State, e) switch
    {
        // One check at a time: each spends the refresh token.
        (SignedIn { Work: None } state, AuthIntent.CheckSession) =>
            Run(Doubting(model), state with { Work = Checking }, SessionCalls.Check(model.Server)),
        (SignedIn { Work: Checking } state, SessionChecked({ Value: { } session })) => Renew(model, state, session),
        (SignedIn { Work: Checking }, SessionChecked({ Failure: { EndsSession: true } failure })) =>
            Leave(model, Messages.Of(failure) with { Tone = Tone.Info }),
        (SignedIn { Work: Checking } state, SessionChecked) => Run(model, state with { Work = None }, CheckAfter(s_retryDelay)),

        (SignedIn { Work: not SigningOut } state, AuthIntent.SignOut) =>
            Run(model with { Message = null }, state with { Work = SigningOut }, SessionCalls.Close(model.Server)),

        // Only the server can remove its cookie, so until it has, saying "signed out" would be untrue.
        (SignedIn { Work: SigningOut, Session.Token: null } state, SessionClosed({ Failure: { EndsSession: false } failure })) =>
            (model with { State = state with { Work = None }, Message = Messages.Of(failure) }, Command<AuthEvent>.None),
        (SignedIn { Work: SigningOut }, SessionClosed) => Leave(model, new Message(MessageKey.SignedOut, Tone.Info)),

        (SignedIn state, UserChanged(var user)) when user.Id == state.Session.User.Id =>
            (model with { State = state with { Session = state.Session with { User = user } } }, Command<AuthEvent>.None),
        (SignedIn, UserDeleted) => Leave(model, new Message(MessageKey.AccountDeleted, Tone.Info)),
        _ => null,
    };

    public static AuthStep Enter(AuthModel model, LiveSession session, AuthAction? by) => Run(
        model with
        {
            Message = null,
            Screen = null,
            Enrollment = null,
            Adopting = null,
            TokenInDoubt = false,
            Settings = model.Settings with { IgnoreSession = null },
        },
        new SignedIn(session, by),
        session.Token is { } token ? CheckAfter(token.Lifetime * RenewAtShareOfLifetime) : Command<AuthEvent>.None);

    public static AuthModel Doubting(AuthModel model) => model with { TokenInDoubt = model.Settings.Session == SessionMode.Token };

    // Another tab may have signed in as someone else, who must not inherit this person's secrets.
    private static AuthStep Renew(AuthModel model, SignedIn state, LiveSession session) => session.User.Id == state.Session.User.Id
        ? Enter(model, session with { Prf = state.Session.Prf }, state.By)
        : Enter(model, session, by: null);

    private static AuthStep Leave(AuthModel model, Message message)
    {
        var (next, rest) = Attempts.Rest(model with { State = new SignedOut(), TokenInDoubt = false }, message);
        return (next, Command.All(Command.Cancel<AuthEvent>(model.SessionKey), SessionCalls.Forget(model.Server), rest));
    }

    private static AuthStep Run(AuthModel model, SignedIn state, Command<AuthEvent> work) =>
        (model with { State = state }, work.Replacing(model.SessionKey));

    private static Command<AuthEvent> CheckAfter(TimeSpan delay) => Effects.After<AuthEvent>(delay, new AuthIntent.CheckSession());
}
