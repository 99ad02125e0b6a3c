namespace PasskeyServer.AdminConsole;

/// <summary>Finds the console's session, and ends it.</summary>
internal static class SessionFlow
{
    private static readonly CancelKey s_finding = new();

    public static Step? Update(ConsoleEvent e, ConsoleModel model) => (model.Access, e) switch
    {
        (Access.Unknown, Intent.Start(var place, var url)) => (model with { Screen = Routes.ScreenAt(place), PublicUrl = url }).And(Find()),

        (not Access.SignedOut, SessionFound({ Value.User: var user })) => Enter(model, user).And(),
        (Access.Unknown, SessionFound({ Failure: { } failure })) =>
            (model with { Access = Access.SignedOut, Note = failure.EndsSession ? null : Note.Of(failure, model.PublicUrl) }).And(),

        (Access.SignedIn, Intent.SignOut) when model.Work is null =>
            model.And(Api.Server.Delete("/session").Map<ConsoleEvent>(result => new SessionDeleted(result.Failure))),
        (_, SessionDeleted(null or { EndsSession: true })) =>
            (Leave(model, MessageKey.SignedOut) with { Me = null, Dialog = null }).And(),
        (_, SessionDeleted({ } failure)) => (model with { Note = Note.Of(failure, model.PublicUrl) }).And(),
        _ => null,
    };

    public static Command<ConsoleEvent> Find() =>
        Api.Server.Get<AdminSession>("/session").Map<ConsoleEvent>(result => new SessionFound(result)).Replacing(s_finding);

    /// <summary>What one admin typed or was shown is not handed to the next.</summary>
    public static ConsoleModel Enter(ConsoleModel model, User user) =>
        model with { Access = Access.SignedIn, Me = user, Dialog = user.Id == model.Me?.Id ? model.Dialog : null };

    /// <summary>The place and the dialog stay, to be taken up after the next sign-in.</summary>
    public static ConsoleModel Leave(ConsoleModel model, MessageKey why) =>
        model with { Access = Access.SignedOut, Note = Note.Of(new Message(why, Tone.Info), model.PublicUrl) };
}
