using static PasskeyServer.Core.Account.AccountAction;

namespace PasskeyServer.Core.Account;

internal static class DialogFlow
{
    public static AccountStep? Update(AccountEvent e, AccountModel model) => e switch
    {
        AccountIntent.OpenDialog open when model.Change is null && Question(model, open) is { } ask =>
            (model with { Dialog = ask, Message = null }, Command<AccountEvent>.None),

        AccountIntent.CloseDialog when model is { Dialog: not null, Change.CanCancel: true } =>
            ChangeFlow.Stop(model with { Dialog = null }, message: null),

        // The other device has probably added its passkey by now.
        AccountIntent.CloseDialog when model.Dialog is AccountDialog.DeviceLink => ListFlow.Reload(model with { Dialog = null }),
        AccountIntent.CloseDialog when model.Dialog is not null =>
            (model with { Dialog = null, Message = null }, Command<AccountEvent>.None),

        AccountIntent.DeclineRecoveryCodes => (model with { CodesSettled = true }, Command<AccountEvent>.None),
        _ => null,
    };

    private static AccountDialog.Ask? Question(AccountModel model, AccountIntent.OpenDialog open) => open.Action switch
    {
        RenamePasskey or RemovePasskey =>
            model.Passkeys?.FirstOrDefault(passkey => passkey.Id == open.PasskeyId) is { } passkey ? new(open.Action, passkey) : null,
        ChangeNames or ChangeEmail or CreateRecoveryCodes or Confirm or DeleteAccount => new(open.Action),
        _ => null,
    };
}
