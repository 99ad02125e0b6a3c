namespace PasskeyServer.AdminConsole;

/// <summary>Dialogs, and the changes that they and the screens' buttons make.</summary>
internal static class ChangeFlow
{
    private static readonly TimeSpan s_noteLifetime = TimeSpan.FromSeconds(8);
    private static readonly CancelKey s_fading = new();

    public static Step? Update(ConsoleEvent e, ConsoleModel model) => (e, model) switch
    {
        (Intent.Dismiss, _) => (model with { Note = null }).And(),
        (Faded(var note), _) when ReferenceEquals(note, model.Note) => (model with { Note = null }).And(),
        (Changed(var result), { Work: { } work }) =>
            result.Value is { } outcome ? Finish(model, work, outcome) : Fail(model, work, result.Failure!),
        (_, { Access: not Access.SignedIn }) => null,

        (Intent.Open(var dialog), { Work: null }) => (model with { Dialog = dialog, Note = null }).And(),
        (Intent.Edit(var dialog), _) when dialog.GetType() == model.Dialog?.GetType() => (model with { Dialog = dialog }).And(),

        // Once the request has left, the dialog stays for its answer.
        (Intent.Close, { Dialog: not null } and ({ Work: null } or { Check: not null })) =>
            CheckFlow.Stop(model with { Dialog = null }, note: null),
        (Intent.Submit, { Work: null, Dialog: { } dialog }) =>
            dialog.Submit() is { } change ? Send(model, new(change, model.Screen.Place)) : (model with { Dialog = null }).And(),
        (Intent.Run(var change), { Work: null }) => Send(model, new(change, model.Screen.Place)),
        _ => null,
    };

    public static Step Send(ConsoleModel model, Work work) => (model with { Work = work, Note = null })
        .And(work.Change.Call(Api.Server with { UserId = model.Me?.Id }).Map<ConsoleEvent>(result => new Changed(result)));

    private static Step Finish(ConsoleModel model, Work work, Outcome outcome)
    {
        var done = model with { Work = null, Note = outcome.Note };
        if (outcome.Note?.Tone == Tone.Error)
        {
            return done.And();
        }

        // Whoever has gone elsewhere meanwhile is left there, but still gets what is shown only once.
        if (outcome.GoTo is { } place && model.Screen.Place == work.From)
        {
            done = done with { Screen = Routes.ScreenAt(place), ReplacesAddress = false };
        }

        var (next, reads) = ReadFlow.Refresh(done with { Dialog = outcome.Show });
        var fade = outcome.Note is { } note ? Effects.After<ConsoleEvent>(s_noteLifetime, new Faded(note)) : Command<ConsoleEvent>.None;

        // The admin may have changed their own name.
        return next.And(reads, SessionFlow.Find(), fade.Replacing(s_fading));
    }

    private static Step Fail(ConsoleModel model, Work work, ApiFailure failure)
    {
        if (!work.Checked && (failure.EndsSession || failure.Code == ErrorCodes.ReauthenticationRequired))
        {
            return CheckFlow.Begin(model, model.Me?.Username);
        }

        var failed = model with { Work = null, Note = Note.Of(failure, model.PublicUrl) };
        return failure.Code == ErrorCodes.AccountChanged ? failed.And(SessionFlow.Find())
            : failure.MayHaveSucceeded || failure.Code == ErrorCodes.NotFound ? ReadFlow.Refresh(failed)
            : failed.And();
    }

    private sealed record Faded(Note Note) : ConsoleEvent;
}
