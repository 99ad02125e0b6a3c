using PasskeyServer.Contracts;
using PasskeyServer.Domain.Groups;
using PasskeyServer.Domain.Users;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Features.Admin;

internal sealed record SavedGroup(Group Group, bool Created);

/// <summary>Groups and their members, for an administrator.</summary>
internal sealed class GroupDirectory(GroupStore groups, UserChanges users, MemberCounts counts)
{
    public async Task<Outcome<Page<Group>>> ListAsync(PageQuery page)
    {
        if (Paging.Read(page).Failed(out var paging, out var error))
        {
            return error;
        }

        var found = await groups.ListAsync(paging.After ?? "", paging.ToFetch);
        var members = await counts.OfAsync(found);
        return paging.Of(found, group => group.NameKey, group => ToWire(group, members));
    }

    public async Task<Outcome<Group>> ReadAsync(string name) => GroupNames.Read(name).Failed(out _, out var error) ? error
        : await groups.FindAllAsync([name]) is [var group] ? ToWire(group, await counts.OfAsync([group]))
        : Unknown(ErrorCodes.NotFound, name);

    /// <summary>The names as their groups spell them. An unknown one is refused, since a slip of the pen would make a group.</summary>
    public async Task<Outcome<string[]>> ResolveAsync(IEnumerable<string?>? given)
    {
        if (GroupNames.ReadAll(given).Failed(out var names, out var error))
        {
            return error;
        }

        string[] found = [.. (await groups.FindAllAsync(names)).Select(group => group.Name)];
        return names.Except(found, StringComparer.OrdinalIgnoreCase).FirstOrDefault() is { } missing
            ? Unknown(ErrorCodes.InvalidRequest, missing)
            : found;
    }

    public async Task<Outcome<SavedGroup>> PutAsync(string name, GroupRequest request, Call call)
    {
        if (GroupNames.Read(name).Failed(out _, out var error)
            || Names.ReadOptionalLabel("description", request.Description).Failed(out var description, out error)
            || FurtherClaims.Read(request.Claims).Failed(out var claims, out error))
        {
            return error;
        }

        var created = false;
        var fresh = new GroupRow { Name = name, NameKey = GroupRow.KeyOf(name), CreatedAt = call.Now };
        Task<WriteResult> WriteAsync() => groups.PutAsync(call.Authority, fresh, (group, isNew) =>
        {
            var isSame = !isNew && (group.Description, group.Claims) == (description, claims);
            (created, group.Description, group.Claims) = (isNew, description, claims);
            return isSame ? [] : [call.Event(isNew ? EventTypes.GroupCreated : EventTypes.GroupUpdated, userId: null, detail: group.Name)];
        });

        // One try may meet a deletion, and the next lose a race to make it.
        var result = WriteResult.GroupChanged;
        for (var tries = 0; tries < 3 && result == WriteResult.GroupChanged; tries++)
        {
            result = await WriteAsync();
        }

        if (result.ToError() is { } refusal)
        {
            return refusal;
        }

        return (await ReadAsync(name)).Failed(out var saved, out error) ? error : new SavedGroup(saved, created);
    }

    public async Task<ApiError?> DeleteAsync(string name, Call call)
    {
        if (GroupNames.Read(name).Failed(out _, out var error))
        {
            return error;
        }

        // Asking again finishes a deletion that was cut short.
        await groups.FinishDeletingByKeyAsync(GroupRow.KeyOf(name), call.Now);
        return await ChangeAsync(name, call, group =>
            groups.DeleteAsync(call.Authority, group, call.Event(EventTypes.GroupDeleted, userId: null, detail: group.Name)));
    }

    public Task<ApiError?> AddMemberAsync(string name, Guid userId, Call call) => ChangeAsync(name, call, group =>
        users.UpdateAsync(call.Authority, userId, user => new UserEdit { Joins = [group.Name] }.ApplyTo(user, call)));

    public Task<ApiError?> RemoveMemberAsync(string name, Guid userId, Call call) => ChangeAsync(name, call, group =>
        groups.RemoveMemberAsync(call.Authority, group, userId, call.Event(EventTypes.GroupLeft, userId, detail: group.Name)));

    private static ApiError Unknown(string code, string name) =>
        new(code, $"There is no group '{name}'. Make it with PUT /v1/admin/groups/{name}, or run: passkey-server groups add {name}");

    private static Group ToWire(GroupRow group, Dictionary<string, int> members) =>
        new(group.Name, members[group.Name], group.CreatedAt, group.Description, FurtherClaims.Parse(group.Claims));

    private async Task<ApiError?> ChangeAsync(string name, Call call, Func<GroupRow, Task<WriteResult>> change)
    {
        if (GroupNames.Read(name).Failed(out _, out var error) || await groups.FindAllAsync([name]) is not [var group])
        {
            return error ?? Unknown(ErrorCodes.NotFound, name);
        }

        // An app may read a claim as a restriction, so losing one can widen access too.
        if (call.IsStale && group.Claims is not null)
        {
            return Errors.StaleConsole;
        }

        var result = await change(group);
        counts.Forget(group);
        return result.ToError();
    }
}
