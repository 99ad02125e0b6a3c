using PasskeyServer.Contracts;

namespace PasskeyServer.Core.Auth;

/// <summary>From the first event to knowing whether anyone is signed in.</summary>
internal static class StartFlow
{
    public static AuthStep? Update(AuthEvent e, AuthModel model) => (model.State, e) switch
    {
        (NotStarted, AuthIntent.Start settings) => Begin(model with { Settings = settings }),
        (Unreachable, AuthIntent.Retry) => Begin(model),

        (NotStarted, AuthIntent.AdoptSession adopted) => (Adopt(model, adopted), Command<AuthEvent>.None),
        (Starting or Unreachable or SignedOut, AuthIntent.AdoptSession adopted) => Begin(Adopt(model, adopted)),

        (Starting, ServerDescribed({ Value: { } info })) => Proceed(model with { Info = info }),
        (Starting, ServerDescribed({ Failure: { } failure })) => GiveUp(model, failure),

        (Starting, SessionChecked({ Failure: null or { EndsSession: true } })) when model.Enrollment is not null =>
            Proceed(model with { TokenInDoubt = false }),
        (Starting, SessionChecked({ Value: { } session })) => SessionFlow.Enter(model, session, model.Adopting),
        (Starting, SessionChecked({ Failure.EndsSession: true })) => Attempts.Rest(
            model with { Adopting = null, TokenInDoubt = false }, model.Adopting is null ? null : new Message(MessageKey.SessionEnded)),
        (Starting, SessionChecked({ Failure: { } failure })) => GiveUp(model, failure),
        _ => null,
    };

    public static AuthStep Begin(AuthModel model)
    {
        var next = model with { State = new Starting(), Message = null, Screen = null };
        var describe = next.Server.Get<ServerInfo>("/v1/info").Map<AuthEvent>(result => new ServerDescribed(result));
        return (next, Command.All(Command.Cancel<AuthEvent>(model.AttemptKey), describe.Replacing(model.SessionKey)));
    }

    public static AuthStep GiveUp(AuthModel model, ApiFailure failure) =>
        (model with { State = new Unreachable(), Message = Messages.Of(failure) }, Command<AuthEvent>.None);

    private static AuthModel Adopt(AuthModel model, AuthIntent.AdoptSession adopted) =>
        model with { Adopting = adopted.Registered ? AuthAction.Register : AuthAction.SignIn, Enrollment = null };

    private static AuthStep Proceed(AuthModel model)
    {
        if (Obstacle(model.Device) is { } obstacle)
        {
            return (model with { State = new Unusable(), Message = new Message(obstacle) }, Command<AuthEvent>.None);
        }

        if (model is { Settings.IgnoreSession: true, Enrollment: null, Adopting: null })
        {
            return Attempts.Rest(model, message: null);
        }

        var (next, work) = model is { Enrollment: { } link, TokenInDoubt: false }
            ? (model with { State = new Starting() }, EnrollmentFlow.Read(model, link))
            : (SessionFlow.Doubting(model) with { State = new Starting(Checking: true) }, SessionCalls.Check(model.Server));
        return (next, work.CancelledBy(model.SessionKey));
    }

    // Browsers hide the whole API from a page that came over plain HTTP, so the address is to blame before the browser is.
    private static MessageKey? Obstacle(Device device) => (Uri.TryCreate(device.Origin, UriKind.Absolute, out var page), page) switch
    {
        (true, { HostNameType: UriHostNameType.IPv4 or UriHostNameType.IPv6 }) => MessageKey.OpenedByIpAddress,
        _ when device.Passkeys => null,
        (true, { Scheme: "http", IsLoopback: false }) => MessageKey.OpenedWithoutHttps,
        _ => MessageKey.PasskeysUnsupported,
    };
}
