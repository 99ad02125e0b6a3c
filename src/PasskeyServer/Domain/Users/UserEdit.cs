using PasskeyServer.Contracts;
using PasskeyServer.Domain.Groups;
using PasskeyServer.Platform.Http;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Storage;

namespace PasskeyServer.Domain.Users;

/// <summary>A checked change to a user's own row. Members that are left out stay as they are.</summary>
internal sealed record UserEdit
{
    public KeyedName? Name { get; init; }

    public string? DisplayName { get; init; }

    public bool? Disabled { get; init; }

    public bool? Admin { get; init; }

    /// <summary>Empty to remove it.</summary>
    public string? ExternalId { get; init; }

    /// <summary>One that has been verified.</summary>
    public KeyedName? Email { get; init; }

    public bool RemovesEmail { get; init; }

    public string? Languages { get; init; }

    /// <summary>In their stored form; empty to remove them.</summary>
    public string? Claims { get; init; }

    /// <summary>Groups to join, as they spell themselves.</summary>
    public string[] Joins { get; init; } = [];

    public static Outcome<UserEdit> Read(AdminUpdateUserRequest request)
    {
        (KeyedName? name, string? displayName, KeyedName? email) = (null, null, null);
        if ((request.Username is not null && Names.ReadUsername(request.Username).Failed(out name, out var error))
            || (request.DisplayName is not null && Names.ReadLabel("displayName", request.DisplayName).Failed(out displayName, out error))
            || (request.ExternalId is not "" && Names.ReadExternalId(request.ExternalId).Failed(out _, out error))
            || (request.Email is not (null or "") && Names.ReadEmail(request.Email).Failed(out email, out error))
            || FurtherClaims.Read(request.Claims).Failed(out var claims, out error))
        {
            return error;
        }

        return new UserEdit
        {
            Name = name,
            DisplayName = displayName,
            Disabled = request.Disabled,
            Admin = request.Admin,
            ExternalId = request.ExternalId,
            Email = email,
            RemovesEmail = request.Email is "",
            Claims = request.Claims is null ? null : claims ?? "",
        };
    }

    /// <summary>Where usernames are addresses, a new address brings a new name.</summary>
    public KeyedName? NewNameUnder(ServerSettings settings) =>
        Name ?? (settings.Access.Registration == RegistrationMode.Email ? Email : null);

    /// <summary>
    /// Whether it may widen access: it lets the user in, changes what apps are told of their rights, or decides who gets the
    /// account's next link. That goes to its address, or to whom an app knows by its name or external id.
    /// </summary>
    public bool GivesAccessTo(UserRow user) => (Admin == true && !user.Admin)
        || (Disabled == false && user.Disabled)
        || (Claims is not null && Claims != (user.Claims ?? ""))
        || (Email is not null && Email.Text != user.Email)
        || (Name is not null && Name.Key != user.UsernameKey)
        || (ExternalId is not null && ExternalId != (user.ExternalId ?? ""));

    /// <summary>Gives the events to record: none for what is already so.</summary>
    public List<EventRow> ApplyTo(UserRow user, Call call)
    {
        List<EventRow> events = [];
        void Record(string field) => events.Add(call.Event(EventTypes.UserUpdated, user.Id, detail: field));

        user.Languages = Languages ?? user.Languages;
        var newEmail = Email?.Text == user.Email ? null : Email;
        if (newEmail is not null)
        {
            (user.Email, user.EmailKey) = newEmail;
            events.Add(call.Event(EventTypes.EmailVerified, user.Id, detail: newEmail.Text));
        }
        else if (RemovesEmail && user.Email is not null)
        {
            (user.Email, user.EmailKey) = (null, null);
            Record("email");
        }

        var name = (this with { Email = newEmail }).NewNameUnder(call.Settings);
        if (name is not null && name.Text != user.Username)
        {
            // A display name that was never chosen follows the username.
            user.DisplayName = user.DisplayName == user.Username ? name.Text : user.DisplayName;
            user.ChoseName = name.Key == user.UsernameKey ? user.ChoseName : Name is not null && call.Actor == Actors.User;
            (user.Username, user.UsernameKey) = name;
            Record("username");
        }

        if (DisplayName is not null && DisplayName != user.DisplayName)
        {
            user.DisplayName = DisplayName;
            Record("displayName");
        }

        if (ExternalId is not null && ExternalId != (user.ExternalId ?? ""))
        {
            user.ExternalId = ExternalId is "" ? null : ExternalId;
            Record("externalId");
        }

        if (Claims is not null && Claims != (user.Claims ?? ""))
        {
            user.Claims = Claims is "" ? null : Claims;
            Record("claims");
        }

        foreach (var group in Joins.Except(user.Groups))
        {
            user.Memberships.Add(new MembershipRow(user.Id, group));
            events.Add(call.Event(EventTypes.GroupJoined, user.Id, detail: group));
        }

        if (Admin is { } admin && admin != user.Admin)
        {
            user.Admin = admin;
            events.Add(call.Event(admin ? EventTypes.AdminGranted : EventTypes.AdminRevoked, user.Id));
        }

        if (Disabled is { } wanted && wanted != user.Disabled)
        {
            user.Disabled = wanted;
            events.Add(call.Event(wanted ? EventTypes.UserDisabled : EventTypes.UserEnabled, user.Id));
        }

        return events;
    }
}
