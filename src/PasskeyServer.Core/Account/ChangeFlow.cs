using PasskeyServer.Contracts;
using static PasskeyServer.Core.Auth.AttemptStep;

namespace PasskeyServer.Core.Account;

/// <summary>Runs one change at a time, with the passkey prompts that it needs.</summary>
internal static class ChangeFlow
{
    public static AccountStep? Update(AccountEvent e, AccountModel model) => (model.Change, e) switch
    {
        (null, AccountIntent intent) when Changes.Of(intent) is { } change => Begin(model, change),
        ({ CanCancel: true }, AccountIntent.CancelChange) => Stop(model, message: null),

        ({ } change, CreationOffered(var challenge)) => Run(model, change with { Step = Prompting }, Create(challenge)),
        ({ } change, CreationAnswered(var challenge, EffectOutput.PasskeyCreated created)) =>
            Run(model, change with { Step = Verifying }, ChangeCalls.StorePasskey(model.Server, challenge, created)),
        (not null, CreationAnswered(_, EffectOutput.PasskeyFailed(var error))) => Stop(model, Messages.Of(error)),

        // Only once: a server that still refuses must not keep the person in a loop of prompts.
        ({ Reauthentication: Reauthentication.NotNeeded } change, ChangeFailed({ Code: ErrorCodes.ReauthenticationRequired })) =>
            Run(model, change with { Step = Preparing, Reauthentication = Reauthentication.UnderWay }, ChangeCalls.Check(model.Server)),

        ({ } change, CheckOffered(var challenge)) => Run(model, change with { Step = Prompting }, Get(challenge, change)),
        ({ } change, CheckAnswered(var challenge, EffectOutput.PasskeyAsserted asserted)) =>
            Run(model, change with { Step = Verifying }, ChangeCalls.JudgeCheck(model.Server, challenge, asserted)),
        (not null, CheckAnswered(_, EffectOutput.PasskeyFailed(var error))) => Stop(model, Messages.Of(error)),

        (not null, CheckJudged(var asserted, { Failure: { } failure })) =>
            Fail(model, failure, Signals.IfUnknown<AccountEvent>(failure, model.Connection?.Info, asserted.Credential)),
        ({ Intent: AccountIntent.Confirm(var data, _) }, CheckJudged(var asserted, { Value: { } answer })) =>
            Stop(model with { Dialog = new AccountDialog.Confirmed(answer.Confirmation, data, asserted.Prf) }, message: null),
        ({ } change, CheckJudged) =>
            Run(model, change with { Step = Preparing, Reauthentication = Reauthentication.Done }, ChangeCalls.Make(model, change.Intent)),

        ({ } change, ChangeMade(var answer)) => Changes.Finish(model with { Dialog = null }, change.Intent, answer),
        (not null, ChangeFailed(var failure)) => Fail(model, failure, Command<AccountEvent>.None),
        _ => null,
    };

    /// <summary>Ends the change, and then does <paramref name="next"/>.</summary>
    public static AccountStep Stop(AccountModel model, Message? message, params Command<AccountEvent>[] next) => (
        model with { Change = null, Message = message, WaitingLink = null },
        Command.All([Command.Cancel<AccountEvent>(model.ChangeKey), .. next, ConnectionFlow.UseWaitingLink(model)]));

    private static AccountStep Begin(AccountModel model, Change change)
    {
        if (Changes.Fault(change.Intent) is { } fault)
        {
            return (model with { Message = fault }, Command<AccountEvent>.None);
        }

        // A list of accepted passkeys that was read before this change would have the password manager delete the new one.
        var dropSignal = change.Action is AccountAction.AddPasskey or AccountAction.CreateDeviceLink
            ? Command.Cancel<AccountEvent>(model.SignalKey)
            : Command<AccountEvent>.None;
        return Run(model with { Message = null }, change, Command.All(dropSignal, ChangeCalls.Make(model, change.Intent)));
    }

    private static AccountStep Run(AccountModel model, Change change, Command<AccountEvent> work) =>
        (model with { Change = change }, work.CancelledBy(model.ChangeKey));

    private static AccountStep Fail(AccountModel model, ApiFailure failure, Command<AccountEvent> signal)
    {
        if (failure.Code == ErrorCodes.NotFound && model.Change?.TargetId is not null)
        {
            return Stop(model with { Dialog = null }, new Message(MessageKey.AlreadyGone, Tone.Info), ListFlow.Read(model));
        }

        // If only the answer was lost, the list or the session shows what came of the change.
        var reread = failure.MayHaveSucceeded ? ListFlow.Read(model) : Command<AccountEvent>.None;
        var recheck = ConnectionFlow.CheckSessionIf(failure.MayHaveSucceeded || failure.CastsDoubtOnSession);
        return Stop(model, Messages.OfRequest(failure), signal, reread, recheck);
    }

    private static Command<AccountEvent> Create(CreationChallengeResponse challenge) =>
        Command.Request(new Effect.CreatePasskey(challenge.PublicKey)).Map<AccountEvent>(output => new CreationAnswered(challenge, output));

    private static Command<AccountEvent> Get(RequestChallengeResponse challenge, Change change) => Command
        .Request(new Effect.GetPasskey(challenge.PublicKey, Prf: (change.Intent as AccountIntent.Confirm)?.Prf))
        .Map<AccountEvent>(output => new CheckAnswered(challenge, output));
}
