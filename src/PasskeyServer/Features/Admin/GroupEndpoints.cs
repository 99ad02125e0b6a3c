using Microsoft.AspNetCore.Http.HttpResults;
using PasskeyServer.Contracts;
using PasskeyServer.Platform.Http;

namespace PasskeyServer.Features.Admin;

internal static class GroupEndpoints
{
    public static void MapGroups(this RouteGroupBuilder admin)
    {
        admin.MapGet("/groups", List).Named("listGroups", "Groups by name, with their member counts");

        var group = admin.MapGroup("/groups/{name}");
        group.MapGet("", Read).Named("getGroup", "One group");
        group.MapPut("", Put).For(Audience.FreshAdmin).Named("putGroup", "Make a group, or replace its description and claims");
        group.MapDelete("", Delete).Named("deleteGroup", "Delete a group; what was limited to it stays shut");
        group.MapPut("/members/{userId:guid}", AddMember).For(Audience.FreshAdmin).Named("addGroupMember", "Put a user into a group");
        group.MapDelete("/members/{userId:guid}", RemoveMember).Named("removeGroupMember", "Take a user out of a group");
    }

    private static Task<Results<Ok<Page<Group>>, ApiError>> List(string? cursor, string? limit, GroupDirectory groups) =>
        groups.ListAsync(new(cursor, limit)).AsOk();

    private static Task<Results<Ok<Group>, ApiError>> Read(string name, GroupDirectory groups) => groups.ReadAsync(name).AsOk();

    private static async Task<Results<Ok<Group>, Created<Group>, ApiError>> Put(
        string name, GroupRequest? request, GroupDirectory groups, Call call) =>
        (await groups.PutAsync(name, request ?? new(), call)).Failed(out var saved, out var error) ? error
        : saved.Created ? TypedResults.Created((string?)null, saved.Group)
        : TypedResults.Ok(saved.Group);

    private static Task<Results<NoContent, ApiError>> Delete(string name, GroupDirectory groups, Call call) =>
        groups.DeleteAsync(name, call).AsNoContent();

    private static Task<Results<NoContent, ApiError>> AddMember(string name, Guid userId, GroupDirectory groups, Call call) =>
        groups.AddMemberAsync(name, userId, call).AsNoContent();

    private static Task<Results<NoContent, ApiError>> RemoveMember(string name, Guid userId, GroupDirectory groups, Call call) =>
        groups.RemoveMemberAsync(name, userId, call).AsNoContent();
}
