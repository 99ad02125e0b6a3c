using PasskeyServer.Contracts;
using PasskeyServer.Platform.Http;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Storage;

namespace PasskeyServer.Domain.Users;

/// <summary>Which of their names users may change. Many apps key accounts on the username, and would take one user for another.</summary>
internal sealed class NameEditing(GroupStore groups)
{
    public async Task<EditableNames> AllowedAsync(Call call) =>
        call.Settings.Access.EditableNames ?? (await groups.AnyGroupOrAppAsync() ? EditableNames.Display : EditableNames.All);

    public async Task<ApiError?> RefuseAsync(bool changesUsername, bool changesDisplayName, Call call) =>
        !changesUsername && !changesDisplayName ? null : await AllowedAsync(call) switch
        {
            not EditableNames.All when changesUsername => Refusal("username"),
            EditableNames.None => Refusal("display name"),
            _ => null,
        };

    /// <summary>Where the username is the address, a new address is a new username.</summary>
    public Task<ApiError?> RefuseNewAddressAsync(Call call) =>
        RefuseAsync(call.Settings.Access.Registration == RegistrationMode.Email, changesDisplayName: false, call);

    private static ApiError Refusal(string name) =>
        new(ErrorCodes.NameNotEditable, $"This would change the {name}, which only an administrator may do here (editable_names).");
}
