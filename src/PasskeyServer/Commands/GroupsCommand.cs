using System.CommandLine;
using System.Text.Json;
using PasskeyServer.Contracts;
using PasskeyServer.Features.Admin;
using PasskeyServer.Platform.Http;
using PasskeyServer.Platform.Terminal;

namespace PasskeyServer.Commands;

internal sealed class GroupsCommand(CommandContext context)
{
    private readonly Option<bool> _json = new("--json") { Description = "Print JSON, in the admin API's form.", Recursive = true };
    private readonly Argument<string> _name = new("group") { Description = "The group's name." };
    private readonly Option<string> _description = new("--description") { Description = "What it is for. '' removes it." };
    private readonly ClaimsOption _claims = new();

    public static Command Create(CommandContext context) => new GroupsCommand(context).Define();

    private static string Row(string name, object members, string? description) =>
        TerminalText.Escape($"{name,-32}  {members,7}  {description}").TrimEnd();

    private Command Define() => new("groups", "Manage groups. For a group's members, see users list --group.")
    {
        _json,
        AdminTask.Define(context, new Command("list", "List groups by name."), ListAsync),
        AdminTask.Define(context, new Command("add", "Make a group, unless it exists.") { _name, _description, _claims }, PutAsync),
        AdminTask.Define(context, new Command("set", "Change a group. What is left out stays.") { _name, _description, _claims }, SetAsync),
        AdminTask.Define(context, new Command("delete", "Delete a group. What was limited to it stays shut.") { _name }, DeleteAsync),
        OnMember("add-member", "Put a user into a group.", "is in", groups => groups.AddMemberAsync),
        OnMember("remove-member", "Take a user out of a group.", "is now out of", groups => groups.RemoveMemberAsync),
    };

    private async Task ListAsync(AdminTask task)
    {
        List<Group> all = [];
        string? cursor = null;
        do
        {
            (var items, cursor) = AdminTask.ValueOf(await task.Get<GroupDirectory>().ListAsync(new PageQuery(cursor)));
            all.AddRange(items);
        }
        while (cursor is not null);

        context.Out.WriteLine(task.Arguments.GetValue(_json)
            ? JsonSerializer.Serialize(all, ContractsJson.Default.IReadOnlyListGroup)
            : string.Join('\n', [Row("NAME", "MEMBERS", "DESCRIPTION"), .. all.Select(g => Row(g.Name, g.MemberCount, g.Description))]));
    }

    private async Task SetAsync(AdminTask task)
    {
        AdminTask.ValueOf(await task.Get<GroupDirectory>().ReadAsync(task.Arguments.GetRequiredValue(_name)));
        await PutAsync(task);
    }

    private async Task PutAsync(AdminTask task)
    {
        var (groups, name) = (task.Get<GroupDirectory>(), task.Arguments.GetRequiredValue(_name));
        var present = (await groups.ReadAsync(name)).Failed(out var found, out _) ? null : found;
        var request = new GroupRequest(
            task.Arguments.GetValue(_description) ?? present?.Description, task.Arguments.GetValue(_claims) ?? present?.Claims);
        var (group, created) = AdminTask.ValueOf(await groups.PutAsync(name, request, task.Call));
        Print(task, group, $"{(created ? "Made" : "Saved")} the group {group.Name}.");
    }

    private async Task DeleteAsync(AdminTask task)
    {
        var groups = task.Get<GroupDirectory>();
        var group = AdminTask.ValueOf(await groups.ReadAsync(task.Arguments.GetRequiredValue(_name)));
        if (await groups.DeleteAsync(group.Name, task.Call) is { } error)
        {
            throw AdminTask.Failure(error);
        }

        Print(task, group, $"Deleted the group {group.Name}.");
    }

    private Command OnMember(
        string name, string description, string state, Func<GroupDirectory, Func<string, Guid, Call, Task<ApiError?>>> change)
    {
        var who = new Argument<string>("user") { Description = "A username or a user's id." };
        return AdminTask.Define(context, new Command(name, description) { _name, who }, async task =>
        {
            var (groups, groupName) = (task.Get<GroupDirectory>(), task.Arguments.GetRequiredValue(_name));
            var user = await UsersCommand.FindAsync(task, task.Arguments.GetRequiredValue(who));
            if (await change(groups)(groupName, user.Id, task.Call) is { } error)
            {
                throw AdminTask.Failure(error);
            }

            var group = AdminTask.ValueOf(await groups.ReadAsync(groupName));
            Print(task, group, $"{TerminalText.Escape(user.Username)} {state} the group {group.Name}.");
        });
    }

    private void Print(AdminTask task, Group group, string sentence) =>
        context.Out.WriteLine(task.Arguments.GetValue(_json) ? JsonSerializer.Serialize(group, ContractsJson.Default.Group) : sentence);
}
