using PasskeyServer.Contracts;

namespace PasskeyServer.Core.Account;

/// <summary>Counts the recovery codes, and shows new ones. The old ones end only once the new ones are on the screen.</summary>
internal static class CodesFlow
{
    public static AccountStep? Update(AccountEvent e, AccountModel model) => e switch
    {
        AccountIntent.CountRecoveryCodes when !model.CountsCodes && model with { CountsCodes = true } is var counting =>
            (counting, Count(counting)),
        CodesCounted(var count) => (Counted(model, count), Command<AccountEvent>.None),
        CodesConfirmed(null) => (model, Count(model)),

        // Another window has asked for codes since, so the ones that are shown here do not work.
        CodesConfirmed({ Code: ErrorCodes.EnrollmentInvalid }) => (
            model with { Dialog = model.Dialog is AccountDialog.Codes ? null : model.Dialog, Message = new(MessageKey.CodesReplaced) },
            Count(model)),
        CodesConfirmed({ } failure) => (
            model with { Message = new Message(MessageKey.OldCodesMayWork, Tone.Info) },
            Command.All(Count(model), ConnectionFlow.CheckSessionIf(failure.CastsDoubtOnSession))),
        _ => null,
    };

    public static AccountStep Show(AccountModel model, RecoveryCodes made) => ChangeFlow.Stop(
        model with { CodesSettled = true, Dialog = new AccountDialog.Codes(made.Codes) },
        message: null,
        made is { Pending: true, Codes: [var code, ..] } ? Confirm(model, code) : Count(model));

    /// <summary>A count that cannot be read is left out, and troubles nobody.</summary>
    public static Command<AccountEvent> Count(AccountModel model) => model.CountsCodes
        ? model.Server.Get<RecoveryCodeCount>("/v1/me/recovery-codes")
            .Map<AccountEvent>(result => new CodesCounted(result.Value))
            .Replacing(model.CountKey)
        : Command<AccountEvent>.None;

    // Codes that have just been revoked are offered again, whatever was decided about the ones before.
    private static AccountModel Counted(AccountModel model, RecoveryCodeCount? count) => model with
    {
        CodesLeft = count?.Remaining,
        CodesRevoked = count?.Revoked == true,
        CodesSettled = model.CodesSettled && (model.CodesRevoked || count?.Revoked != true),
    };

    private static Command<AccountEvent> Confirm(AccountModel model, string code) => model.Server
        .Post<NoContent>("/v1/me/recovery-codes/confirm", new ConfirmRecoveryCodesRequest(code))
        .Map<AccountEvent>(result => new CodesConfirmed(result.Failure))
        .Replacing(model.CodesKey);
}
