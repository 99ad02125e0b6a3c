using PasskeyServer.Contracts;
using PasskeyServer.Platform.Http;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Storage;

namespace PasskeyServer.Domain.Users;

/// <summary>Changes and erases accounts. Who may do so is for the caller to decide.</summary>
internal sealed class UserEditor(UserStore users)
{
    /// <summary>Gives the events to record: none if the address is already the user's.</summary>
    public static List<EventRow> SetVerifiedEmail(UserRow user, KeyedName email, Call call)
    {
        if (user.Email == email.Text)
        {
            return [];
        }

        (user.Email, user.EmailKey) = email;
        var renamed = call.Settings.Access.Registration == RegistrationMode.Email ? Rename(user, email, call) : [];
        return [call.Event(EventTypes.EmailVerified, user.Id, detail: email.Text), .. renamed];
    }

    public async Task<Outcome<UserRow>> UpdateAsync(Guid id, AdminUpdateUserRequest request, Call call)
    {
        (KeyedName? name, string? displayName) = (null, null);
        if ((request.Username is not null && Names.ReadUsername(request.Username).Failed(out name, out var error))
            || (request.DisplayName is not null && Names.ReadLabel("displayName", request.DisplayName).Failed(out displayName, out error)))
        {
            return error;
        }

        UserRow? updated = null;
        var result = await users.UpdateAsync(id, user =>
        {
            updated = user;
            return Apply(user, name, displayName, request.Disabled, call);
        });
        return result.ToError() is { } refusal ? refusal : updated!;
    }

    /// <summary>The record that stays behind holds the id alone: a user's own address would be personal data too.</summary>
    public async Task<ApiError?> EraseAsync(Guid id, Call call)
    {
        var recorder = call.Actor == Actors.User ? new Call(call.Actor, call.Now, call.Settings) : call;
        return (await users.EraseAsync(id, recorder.Event(EventTypes.UserDeleted, id))).ToError();
    }

    private static List<EventRow> Apply(UserRow user, KeyedName? name, string? displayName, bool? disabled, Call call)
    {
        var events = name is null ? [] : Rename(user, name, call);
        if (displayName is not null && displayName != user.DisplayName)
        {
            user.DisplayName = displayName;
            events.Add(call.Event(EventTypes.UserUpdated, user.Id, detail: "displayName"));
        }

        if (disabled is { } wanted && wanted != user.Disabled)
        {
            user.Disabled = wanted;
            events.Add(call.Event(wanted ? EventTypes.UserDisabled : EventTypes.UserEnabled, user.Id));
        }

        return events;
    }

    private static List<EventRow> Rename(UserRow user, KeyedName name, Call call)
    {
        if (user.Username == name.Text)
        {
            return [];
        }

        // A display name that was never chosen follows the username.
        user.DisplayName = user.DisplayName == user.Username ? name.Text : user.DisplayName;
        (user.Username, user.UsernameKey) = name;
        return [call.Event(EventTypes.UserUpdated, user.Id, detail: "username")];
    }
}
