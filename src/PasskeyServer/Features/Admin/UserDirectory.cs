using Microsoft.Extensions.Options;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.Groups;
using PasskeyServer.Domain.Users;
using PasskeyServer.Platform.Http;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Storage;

namespace PasskeyServer.Features.Admin;

/// <param name="State">One of <see cref="UserStates"/>.</param>
internal sealed record UserQuery(string? Search, string? ExternalId, string? Group, string? State);

/// <summary>Finds users for an administrator.</summary>
internal sealed class UserDirectory(UserStore users, GroupStore groups, ActivityStore activity, IOptionsMonitor<ServerSettings> settings)
{
    public async Task<Outcome<Page<User>>> ListAsync(UserQuery query, PageQuery page)
    {
        var (search, externalId, group, state) = query;
        var states = UserStateNames.StatesOf(state ?? "", settings.CurrentValue);
        if (states is null && state is not (null or "" or UserStates.Admin))
        {
            return Errors.Invalid("'state' must be invited, active, disabled, at_risk or admin.");
        }

        if (Paging.Read(page).Failed(out var paging, out var error)
            || Names.ReadOptionalLabel("search", search).Failed(out search, out error)
            || Names.ReadStoredExternalId(externalId).Failed(out externalId, out error)
            || (group is not null && GroupNames.Read(group).Failed(out _, out error)))
        {
            return error;
        }

        var wanted = new UserSearch(search is null ? null : Names.KeyOf(search), Guid.TryParse(search, out var id) ? id : null, externalId)
        {
            Group = group is not null && await groups.FindAllAsync([group]) is [var known] ? known.Name : group,
            States = states,
            AdminsOnly = state == UserStates.Admin,
        };
        var found = await users.ListAsync(wanted, paging.After ?? "", paging.ToFetch);
        var use = await activity.OfAsync(found.ConvertAll(user => user.Id));
        return paging.Of(found, user => user.UsernameKey, user => ToWire(user, use.GetValueOrDefault(user.Id)));
    }

    public async Task<Outcome<User>> ReadAsync(Guid id) => await users.FindAsync(id) is { } user ? await ShowAsync(user) : Errors.NotFound;

    /// <summary>A user as an administrator sees them.</summary>
    public async Task<User> ShowAsync(UserRow user) => ToWire(user, (await activity.OfAsync([user.Id])).GetValueOrDefault(user.Id));

    /// <summary>An id wins: anyone may choose a username that looks like someone else's id.</summary>
    public async Task<UserRow?> FindByIdOrNameAsync(string text) =>
        (Guid.TryParse(text, out var id) ? await users.FindAsync(id) : null)
        ?? (Names.ReadUsername(text).Failed(out var name, out _) ? null : await users.FindByNameAsync(name.Key));

    private User ToWire(UserRow user, UserActivity? use) => user.ToWire() with
    {
        Disabled = user.Disabled,
        Admin = user.Admin,
        Claims = FurtherClaims.Parse(user.Claims),
        State = UserStateNames.NameOf(use?.State ?? user.State),
        AtRisk = use is not null && UserStateNames.StatesOf(UserStates.AtRisk, settings.CurrentValue)!.Contains(use.State) ? true : null,
        PasskeyCount = use?.PasskeyCount ?? 0,
        LastSignInAt = use?.LastSignInAt,
    };
}
