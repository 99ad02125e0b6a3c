using PasskeyServer.Core.Auth;

namespace PasskeyServer.AdminConsole;

/// <summary>Asks for a passkey: to sign in, or because a change needs a fresh session, and then that change is sent again.</summary>
internal static class CheckFlow
{
    private static readonly CancelKey s_checking = new();

    public static Step? Update(ConsoleEvent e, ConsoleModel model) => (model.Check, e) switch
    {
        (null, Intent.SignIn(var username)) when model is { Access: Access.SignedOut, Work: null } => Begin(model, username.Trim()),

        (AttemptStep.Preparing, Challenged({ Value: { } challenge })) => Advance(model, AttemptStep.Prompting, Prompt(challenge)),
        (AttemptStep.Prompting, Prompted(var ceremony, EffectOutput.PasskeyAsserted asserted)) =>
            Advance(model, AttemptStep.Verifying, Verify(ceremony, asserted.Credential)),
        (AttemptStep.Verifying, Verified({ Value.User: var user })) => Pass(model, user),

        (not null, Challenged({ Failure: { } failure })) => Stop(model, Note.Of(failure, model.PublicUrl)),
        (not null, Prompted(_, EffectOutput.PasskeyFailed(var error))) => Stop(model, Note.Of(Messages.Of(error), model.PublicUrl)),
        (not null, Verified({ Failure: { } failure })) => Stop(model, Note.Of(failure, model.PublicUrl)),
        (not null, Intent.CancelPrompt) => Stop(model, note: null),
        _ => null,
    };

    public static Step Begin(ConsoleModel model, string? username) => Advance(
        model with { Note = null },
        AttemptStep.Preparing,
        Api.Server
            .Post<RequestChallengeResponse>("/session/challenge", new LoginChallengeRequest(username is "" ? null : username))
            .Map<ConsoleEvent>(result => new Challenged(result)));

    /// <summary>Gives up the check, and the change that waited for it. A change that is already on its way goes on.</summary>
    public static Step Stop(ConsoleModel model, Note? note) =>
        (model with { Check = null, Work = model.Check is null ? model.Work : null, Note = note })
            .And(Command.Cancel<ConsoleEvent>(s_checking));

    private static Step Advance(ConsoleModel model, AttemptStep step, Command<ConsoleEvent> next) =>
        (model with { Check = step }).And(next.CancelledBy(s_checking));

    private static Command<ConsoleEvent> Prompt(RequestChallengeResponse challenge) =>
        Command.Request(new Effect.GetPasskey(challenge.PublicKey)).Map<ConsoleEvent>(output => new Prompted(challenge.Ceremony, output));

    private static Command<ConsoleEvent> Verify(string ceremony, AssertionCredential credential) => Api.Server
        .Post<AdminSession>("/session/verify", new LoginVerifyRequest(ceremony, credential))
        .Map<ConsoleEvent>(result => new Verified(result));

    private static Step Pass(ConsoleModel model, User user)
    {
        var entered = SessionFlow.Enter(model, user) with { Check = null, Work = null };
        return model.Work is { } work && user.Id == model.Me?.Id ? ChangeFlow.Send(entered, work with { Checked = true }) : entered.And();
    }
}
