using PasskeyServer.Contracts;
using PasskeyServer.Platform.Http;
using PasskeyServer.Platform.Settings;

namespace PasskeyServer.Domain.Users;

/// <summary>Which of their names users may change. Many apps key accounts on the username, and would take one user for another.</summary>
internal static class NameEditing
{
    public static ApiError? Refuse(bool changesUsername, bool changesDisplayName, Call call) => call.Settings.Access.EditableNames switch
    {
        not EditableNames.All when changesUsername => Refusal("username"),
        EditableNames.None when changesDisplayName => Refusal("display name"),
        _ => null,
    };

    /// <summary>Where the username is the address, a new address is a new username. It is proved, so only <c>none</c> forbids it.</summary>
    public static ApiError? RefuseNewAddress(Call call) =>
        call.Settings.Access is { Registration: RegistrationMode.Email, EditableNames: EditableNames.None } ? Refusal("username") : null;

    private static ApiError Refusal(string name) =>
        new(ErrorCodes.NameNotEditable, $"This would change the {name}, which only an administrator may do here (editable_names).");
}
