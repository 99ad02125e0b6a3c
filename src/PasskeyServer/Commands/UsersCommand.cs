using System.CommandLine;
using System.Text.Json;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.Users;
using PasskeyServer.Features.Admin;
using PasskeyServer.Platform.Http;
using PasskeyServer.Platform.Terminal;
using PasskeyServer.Storage;

namespace PasskeyServer.Commands;

internal sealed class UsersCommand(CommandContext context)
{
    private readonly Option<bool> _json = new("--json") { Description = "Print JSON, in the admin API's form.", Recursive = true };
    private readonly Option<string> _externalId = new("--external-id") { Description = "The user's id in your own app." };

    public static Command Create(CommandContext context) => new UsersCommand(context).Define();

    public static async Task<UserRow> FindAsync(AdminTask task, string idOrName) =>
        await task.Get<UserDirectory>().FindByIdOrNameAsync(idOrName)
        ?? throw new StartupException(
            $"No user has the name or id '{TerminalText.Escape(idOrName)}'. See 'passkey-server users list'.", ExitCodes.Failed);

    private static async IAsyncEnumerable<User> AllAsync(UserDirectory users, UserQuery query)
    {
        string? cursor = null;
        do
        {
            var page = AdminTask.ValueOf(await users.ListAsync(query, new PageQuery(cursor)));
            foreach (var user in page.Items)
            {
                yield return user;
            }

            cursor = page.NextCursor;
        }
        while (cursor is not null);
    }

    private static string Row(string id, string created, string status, string username, string? email, string passkeys, string last) =>
        TerminalText.Escape($"{id,-36}  {created,-10}  {status,-8}  {username,-32}  {email,-32}  {passkeys,8}  {last}").TrimEnd();

    private static string DayOf(DateTime? time) => time is null ? "never" : $"{time:O}"[..10];

    private Command Define() => new("users", "Manage accounts. The server need not be running.")
    {
        _json,
        List(),
        Invite(),
        InviteFirstAdmin(),
        Set(),
        Reset(),
        OnUser(
            "disable",
            "End a user's sessions and refuse their sign-ins.",
            "Disabled",
            (task, user) => SetAsync(task, user, disabled: true)),
        OnUser("enable", "Let a disabled user sign in again.", "Enabled", (task, user) => SetAsync(task, user, disabled: false)),
        OnUser("delete", "Erase a user and everything of theirs, for good.", "Erased", EraseAsync),
    };

    private static async Task<UserRow> SetAsync(AdminTask task, UserRow user, bool disabled) =>
        AdminTask.ValueOf(await task.Get<UserEditor>().UpdateAsync(user.Id, new(Disabled: disabled), task.Call));

    private static async Task<UserRow> EraseAsync(AdminTask task, UserRow user) =>
        await task.Get<UserEditor>().EraseAsync(user.Id, task.Call) is { } error ? throw AdminTask.Failure(error) : user;

    private Command List()
    {
        var search = new Option<string>("--search") { Description = "The start of a username, a whole e-mail address, or a user's id." };
        var group = new Option<string>("--group") { Description = "Only the members of this group." };
        var state = new Option<string>("--state") { Description = "Only these: invited, active, disabled, at_risk or admin." };
        return AdminTask.Define(context, new Command("list", "List users by name.") { search, _externalId, group, state }, async task =>
        {
            var given = task.Arguments;
            var query = new UserQuery(given.GetValue(search), given.GetValue(_externalId), given.GetValue(group), given.GetValue(state));
            var users = AllAsync(task.Get<UserDirectory>(), query);
            await (task.Arguments.GetValue(_json) ? PrintJsonAsync(users) : PrintTableAsync(users));
        });
    }

    private async Task PrintTableAsync(IAsyncEnumerable<User> users)
    {
        context.Out.WriteLine(Row("ID", "CREATED", "STATUS", "USERNAME", "EMAIL", "PASSKEYS", "LAST SIGN-IN"));
        await foreach (var user in users)
        {
            context.Out.WriteLine(
                Row(user.Id, DayOf(user.CreatedAt), user.State!, user.Username, user.Email, $"{user.PasskeyCount}", DayOf(user.LastSignInAt)));
        }
    }

    private async Task PrintJsonAsync(IAsyncEnumerable<User> users)
    {
        var separator = "\n  ";
        context.Out.Write('[');
        await foreach (var user in users)
        {
            context.Out.Write(separator + JsonSerializer.Serialize(user, ContractsJson.Default.User));
            separator = ",\n  ";
        }

        context.Out.WriteLine("\n]");
    }

    private Command Invite()
    {
        var username = new Argument<string>("username");
        var displayName = new Option<string>("--display-name") { Description = "For a new account." };
        var email = new Option<string>("--email") { Description = "An address that you have verified." };
        var ttl = DurationOption.Create("--ttl", "How long the link works, such as 30m or 7d; a day by default.", 1, Invitations.MaxTtl);
        var existing = new Option<bool?>("--existing")
        {
            Description = "The account that has this name is the person whom you mean; '--existing false' only ever makes a new one.",
        };
        var groups = new Option<string[]>("--group") { Description = "A group to put the user into. Repeat it for more." };
        var admin = new Option<bool>("--admin") { Description = "Let the user open the console." };
        var mail = new Option<bool>("--mail") { Description = "Also mail the link to the user's address." };
        var command = new Command("invite", "Print a link that registers one passkey, on a new account or an existing one.")
        {
            username, displayName, email, _externalId, ttl, existing, groups, admin, mail,
        };
        return AdminTask.Define(context, command, async task =>
        {
            var given = task.Arguments;
            var request = new AdminEnrollmentRequest(
                given.GetRequiredValue(username),
                given.GetValue(_externalId),
                given.GetValue(displayName),
                given.GetValue(email),
                (int?)given.GetValue(ttl)?.TotalSeconds)
            {
                Existing = given.GetValue(existing),
                Groups = given.GetValue(groups),
                Admin = given.GetValue(admin),
                SendMail = given.GetValue(mail),
            };
            var made = AdminTask.ValueOf(await task.Get<Invitations>().InviteAsync(request, task.Call));
            var kind = made.User.Admin == true ? "admin account" : "account";
            var account = $"the {(made.Created ? "new" : "existing")} {kind} {TerminalText.Escape(made.User.Username)}";
            context.Out.WriteLine(given.GetValue(_json)
                ? JsonSerializer.Serialize(made, ContractsJson.Default.AdminEnrollment)
                : $"This link adds one passkey to {account}, until {made.ExpiresAt:u}:\n{made.Url}");
            if (made.Mail?.Cause is { } cause)
            {
                var fate = made.Mail.Status == MailStatuses.Unconfirmed ? "may have been sent" : "was not sent";
                throw new StartupException($"The mail {fate}. {cause}\nThe link works, so pass it on yourself.", ExitCodes.Failed);
            }
        });
    }

    private Command InviteFirstAdmin() =>
        AdminTask.Define(context, new Command("first-admin", "While there is no admin, print a link that makes one."), async task =>
        {
            var link = await task.Get<FirstAdmin>().InviteAsync(task.Call);
            context.Out.WriteLine((link, task.Arguments.GetValue(_json)) switch
            {
                (null, true) => "{}",
                (null, false) => $"There is an admin. The console is at {task.Call.Settings.WebAuthn.PublicUrl}/admin",
                (_, true) => JsonSerializer.Serialize(link, ContractsJson.Default.AdminEnrollment),
                _ => FirstRun.Describe(link),
            });
        });

    private Command Set()
    {
        var username = new Option<string>("--username") { Description = "The name to sign in with." };
        var displayName = new Option<string>("--display-name") { Description = "The name to show." };
        var email = new Option<string>("--email") { Description = "An address that you have verified." };
        var claims = new ClaimsOption();
        var admin = new Option<bool?>("--admin") { Description = "Let the user open the console; '--admin false' takes that away." };
        var command = OnUser("set", "Change a user. An empty address or external id removes it.", "Saved", async (task, user) =>
        {
            var given = task.Arguments;
            var request = new AdminUpdateUserRequest(given.GetValue(username), given.GetValue(displayName))
            {
                Email = given.GetValue(email),
                ExternalId = given.GetValue(_externalId),
                Claims = given.GetValue(claims),
                Admin = given.GetValue(admin),
            };
            return request == new AdminUpdateUserRequest()
                ? throw new StartupException("Nothing to change was given. See 'users set --help'.", ExitCodes.Usage)
                : AdminTask.ValueOf(await task.Get<UserEditor>().UpdateAsync(user.Id, request, task.Call));
        });
        Array.ForEach<Option>([username, displayName, email, _externalId, claims, admin], command.Add);
        return command;
    }

    private Command Reset()
    {
        var keepEmail = new Option<bool>("--keep-email") { Description = "Keep the address, through which the account can be recovered." };
        var command = OnUser("reset", "Remove every way into an account. Then invite its owner again.", "Reset", async (task, user) =>
            AdminTask.ValueOf(await task.Get<UserEditor>().ResetAsync(user.Id, task.Arguments.GetValue(keepEmail), task.Call)));
        command.Add(keepEmail);
        return command;
    }

    private Command OnUser(string name, string description, string done, Func<AdminTask, UserRow, Task<UserRow>> change)
    {
        var who = new Argument<string>("user") { Description = "A username or a user's id." };
        return AdminTask.Define(context, new Command(name, description) { who }, async task =>
        {
            var found = await FindAsync(task, task.Arguments.GetRequiredValue(who));
            var user = await task.Get<UserDirectory>().ShowAsync(await change(task, found));
            context.Out.WriteLine(task.Arguments.GetValue(_json)
                ? JsonSerializer.Serialize(user, ContractsJson.Default.User)
                : $"{done} {TerminalText.Escape(user.Username)} ({user.Id}).");
        });
    }
}
