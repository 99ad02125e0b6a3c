using PasskeyServer.Contracts;
using PasskeyServer.Domain.Users;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Features.Admin;

/// <summary>Finds users for an administrator.</summary>
internal sealed class UserDirectory(UserStore users)
{
    public async Task<Outcome<Page<User>>> ListAsync(string? search, string? externalId, PageQuery page)
    {
        if (Paging.Read(page).Failed(out var paging, out var error)
            || Names.ReadOptionalLabel("search", search).Failed(out search, out error)
            || Names.ReadExternalId(externalId).Failed(out externalId, out error))
        {
            return error;
        }

        var wanted = new UserSearch(search is null ? null : Names.KeyOf(search), Guid.TryParse(search, out var id) ? id : null, externalId);
        return paging.Of(
            await users.ListAsync(wanted, paging.After ?? "", paging.ToFetch), user => user.UsernameKey, WireForms.ToAdminWire);
    }

    public async Task<Outcome<User>> ReadAsync(Guid id) => await users.FindAsync(id) is { } user ? user.ToAdminWire() : Errors.NotFound;

    /// <summary>An id wins: anyone may choose a username that looks like someone else's id.</summary>
    public async Task<UserRow?> FindByIdOrNameAsync(string text) =>
        (Guid.TryParse(text, out var id) ? await users.FindAsync(id) : null)
        ?? (Names.ReadUsername(text).Failed(out var name, out _) ? null : await users.FindByNameAsync(name.Key));
}
