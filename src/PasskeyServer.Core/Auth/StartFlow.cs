using PasskeyServer.Contracts;

namespace PasskeyServer.Core.Auth;

/// <summary>From the first event to knowing whether anyone is signed in.</summary>
internal static class StartFlow
{
    public static AuthStep? Update(AuthEvent e, AuthModel model) => (model.State, e) switch
    {
        (NotStarted, AuthIntent.Start settings) => Begin(model with { Settings = settings }),
        (Unreachable, AuthIntent.Retry) => Begin(model),

        (Starting, ServerDescribed({ Value: { } info })) => (model with { Info = info }, SessionCalls.Check(model.Server)),
        (Starting, ServerDescribed({ Failure: { } failure })) => GiveUp(model, failure),

        (Starting, SessionChecked({ Value: { } session })) => SessionFlow.Enter(model, session),
        (Starting, SessionChecked({ Failure.EndsSession: true })) => Attempts.Rest(model, message: null),
        (Starting, SessionChecked({ Failure: { } failure })) => GiveUp(model, failure),
        _ => null,
    };

    private static AuthStep Begin(AuthModel model) => (
        model with { State = new Starting(), Message = null },
        model.Server.Get<ServerInfo>("/v1/info").Map<AuthEvent>(result => new ServerDescribed(result)));

    private static AuthStep GiveUp(AuthModel model, ApiFailure failure) =>
        (model with { State = new Unreachable(), Message = Messages.Of(failure) }, Command<AuthEvent>.None);
}
