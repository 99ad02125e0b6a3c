using PasskeyServer.Contracts;
using PasskeyServer.Domain.Groups;
using PasskeyServer.Domain.Users;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Features.Admin;

/// <summary>Finds users for an administrator.</summary>
internal sealed class UserDirectory(UserStore users, GroupStore groups, ActivityStore activity)
{
    public async Task<Outcome<Page<User>>> ListAsync(string? search, string? externalId, string? group, PageQuery page)
    {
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
        };
        var found = await users.ListAsync(wanted, paging.After ?? "", paging.ToFetch);
        var use = await activity.OfAsync(found.ConvertAll(user => user.Id));
        return paging.Of(found, user => user.UsernameKey, user => ToWire(user, use));
    }

    public async Task<Outcome<User>> ReadAsync(Guid id) => await users.FindAsync(id) is { } user ? await ShowAsync(user) : Errors.NotFound;

    /// <summary>A user as an administrator sees them.</summary>
    public async Task<User> ShowAsync(UserRow user) => ToWire(user, await activity.OfAsync([user.Id]));

    /// <summary>An id wins: anyone may choose a username that looks like someone else's id.</summary>
    public async Task<UserRow?> FindByIdOrNameAsync(string text) =>
        (Guid.TryParse(text, out var id) ? await users.FindAsync(id) : null)
        ?? (Names.ReadUsername(text).Failed(out var name, out _) ? null : await users.FindByNameAsync(name.Key));

    private static User ToWire(UserRow user, Dictionary<Guid, UserActivity> use) => user.ToWire() with
    {
        Disabled = user.Disabled,
        Claims = FurtherClaims.Parse(user.Claims),
        PasskeyCount = use.GetValueOrDefault(user.Id)?.PasskeyCount ?? 0,
        LastSignInAt = use.GetValueOrDefault(user.Id)?.LastSignInAt,
    };
}
