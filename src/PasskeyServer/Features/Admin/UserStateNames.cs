using PasskeyServer.Contracts;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Storage;

namespace PasskeyServer.Features.Admin;

/// <summary>Stored states in the API's words.</summary>
internal static class UserStateNames
{
    /// <summary>None for a name that is no state's.</summary>
    public static AccountState[]? StatesOf(string name, ServerSettings settings) => name switch
    {
        UserStates.Invited => [AccountState.Invited],
        UserStates.Disabled => [AccountState.Disabled],
        UserStates.Active => [AccountState.Active, AccountState.NoRecovery, AccountState.MailRecovery],
        UserStates.AtRisk => settings.Mail is null ? [AccountState.NoRecovery, AccountState.MailRecovery] : [AccountState.NoRecovery],
        _ => null,
    };

    public static string NameOf(AccountState state) => state switch
    {
        AccountState.Invited => UserStates.Invited,
        AccountState.Disabled => UserStates.Disabled,
        _ => UserStates.Active,
    };
}
