using System.CommandLine;
using System.Text.Json;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.Apps;
using PasskeyServer.Features.Checkup;
using PasskeyServer.Platform.Terminal;
using PasskeyServer.Storage;

namespace PasskeyServer.Commands;

internal sealed class AppsCommand(CommandContext context)
{
    private readonly Option<bool> _json = new("--json") { Description = "Print JSON, in the admin API's form.", Recursive = true };
    private readonly Argument<string> _app = new("app") { Description = "The app's id." };
    private readonly AppOptions _options = new();

    public static Command Create(CommandContext context) => new AppsCommand(context).Define();

    private static string Json<T>(T value) => JsonSerializer.Serialize(value, typeof(T), ContractsJson.Default);

    private static string Field(string name, string? value) => $"{name,-24}{value}";

    private static string Row(string id, string kind, string name, string groups) => $"{id,-36}  {kind,-12}  {name,-24}  {groups}";

    private static string GroupsOf(AdminApp app) => app.Groups is null ? "(everyone)" : string.Join(", ", app.Groups);

    private static string[] ToPaste(AdminApp app, AdminTask task) =>
    [
        Field("Issuer", task.Call.Settings.WebAuthn.PublicUrl),
        Field("Client ID", app.Id),
        Field("Client secret", app.Secret ?? (app.Public ? "(none: the app is public)" : "(shown only when it is made)")),
    ];

    private static IEnumerable<string> Details(AdminApp app)
    {
        (string Name, IEnumerable<string?>? Values)[] fields =
        [
            ("Name", [app.Name]), ("Redirect addresses", app.RedirectUris), ("Groups", [GroupsOf(app)]), ("Grants", app.Grants),
            ("Consent", [app.SkipConsent ? "skipped" : "asked"]), ("Resources", app.Resources), ("ID tokens", [app.IdTokenAlg]),
            ("After sign-out", app.LogoutRedirectUris), ("Sign-out notices", [app.BackchannelLogoutUri]), ("Opens at", [app.LaunchUrl]),
            ("Secrets", app.Secrets.Select(secret => $"{secret.Id}, made {secret.CreatedAt:u}")),
        ];
        return fields.SelectMany(field =>
            (field.Values ?? []).OfType<string>().Select((value, i) => Field(i == 0 ? field.Name : "", value)));
    }

    private Command Define() => new("apps", "Manage the apps (OAuth clients) that use single sign-on through OpenID Connect.")
    {
        _json,
        Add(),
        List(),
        OnApp(new("show", "Show an app's settings."), (task, app) => Print(task, Json(app), [.. ToPaste(app, task), .. Details(app)])),
        Set(),
        OnApp(new("delete", "Delete an app, and end its tokens."), DeleteAsync),
        OnApp(new("add-secret", "Print a further secret. The others work until they are removed."), AddSecretAsync),
        RemoveSecret(),
    };

    private Command Add()
    {
        var name = new Argument<string>("name") { Description = "What people see when the app asks them to sign in." };
        var id = new Option<string>("--id") { Description = "An id of your own. An app that has it is replaced, and keeps its secrets." };
        var secretFile = new Option<string>("--secret-file") { Description = "A file with a secret of your own.", HelpName = "file" };
        var command = new Command("add", "Add an app, and print the three values to paste into it.") { name, id, secretFile };
        return AdminTask.Define(context, _options.AddTo(command), async task =>
        {
            var given = task.Arguments;
            var secret = given.GetValue(secretFile) is { } file
                ? await File.ReadAllTextAsync(Path.Combine(context.CurrentDirectory, file))
                : null;
            var request = _options.Read(given, given.GetRequiredValue(name)) with { Secret = secret?.Trim() };
            await SaveAsync(task, given.GetValue(id), request);
        });
    }

    private Command Set()
    {
        var name = new Option<string>("--name") { Description = "What people see when the app asks them to sign in." };
        var command = new Command("set", "Change the settings that are given. An empty value clears one.") { name };
        return OnApp(
            _options.AddTo(command),
            (task, app) => SaveAsync(task, app.Id, _options.Read(task.Arguments, task.Arguments.GetValue(name) ?? app.Name, app)));
    }

    private Command List() => AdminTask.Define(context, new Command("list", "List apps by name."), async task =>
    {
        var apps = await task.Get<AppDirectory>().ListAsync();
        var rows = apps.Select(app => Row(app.Id, app.Public ? "public" : "confidential", app.Name, GroupsOf(app)));
        await Print(
            task, $"[{string.Join(',', apps.Select(app => $"\n  {Json(app)}"))}\n]", [Row("ID", "KIND", "NAME", "GROUPS"), .. rows]);
    });

    private Command RemoveSecret()
    {
        var secretId = new Argument<string>("secret-id") { Description = "As 'apps show' lists it." };
        var command = OnApp(new("remove-secret", "Remove one of an app's secrets."), async (task, app) =>
        {
            var apps = task.Get<AppDirectory>();
            var error = await apps.RemoveSecretAsync(app.Id, task.Arguments.GetRequiredValue(secretId), task.Call);
            app = error is null ? AdminTask.ValueOf(await apps.ReadAsync(app.Id)) : throw AdminTask.Failure(error);
            await Print(task, Json(app), [$"Removed the secret. {app.Name} has {app.Secrets.Count} left."]);
        });
        command.Add(secretId);
        return command;
    }

    private async Task SaveAsync(AdminTask task, string? id, AdminAppRequest request)
    {
        var (app, created) = AdminTask.ValueOf(await task.Get<AppDirectory>().SaveAsync(id, request, task.Call));

        // A mistyped or empty --group shuts everyone out or lets everyone in, which must show at once.
        var finding = await task.Get<AppDirectory>().FindAsync(app.Id) is { } saved
            ? await OpenIdChecks.CheckAsync(saved, task.Get<GroupStore>(), task.Call.Settings)
            : null;
        string[] lines =
        [
            $"{(created ? "Added" : "Updated")} {app.Name}. Its OpenID Connect settings:", "", .. ToPaste(app, task), "",
            .. app.Secret is null ? (string[])[] : ["The secret is not shown again."],
            $"If it asks for a discovery address: {task.Call.Settings.WebAuthn.PublicUrl}/.well-known/openid-configuration",
            .. finding?.Text.Split('\n').Prepend("") ?? [],
        ];
        await Print(task, Json(app), lines);
    }

    private async Task DeleteAsync(AdminTask task, AdminApp app) =>
        await (await task.Get<AppDirectory>().DeleteAsync(app.Id, task.Call) is { } error
            ? throw AdminTask.Failure(error)
            : Print(task, Json(app), [$"Deleted {app.Name} ({app.Id})."]));

    private async Task AddSecretAsync(AdminTask task, AdminApp app)
    {
        var added = AdminTask.ValueOf(await task.Get<AppDirectory>().AddSecretAsync(app.Id, task.Call));
        await Print(task, Json(added), [Field("Client secret", added.Secret), Field("Its id", added.Id), "", "It is not shown again."]);
    }

    private Command OnApp(Command command, Func<AdminTask, AdminApp, Task> run)
    {
        command.Add(_app);
        return AdminTask.Define(context, command, async task =>
            await run(task, AdminTask.ValueOf(await task.Get<AppDirectory>().ReadAsync(task.Arguments.GetRequiredValue(_app)))));
    }

    private Task Print(AdminTask task, string json, string[] lines) => context.Out.WriteLineAsync(
        task.Arguments.GetValue(_json) ? json : string.Join('\n', lines.Select(line => TerminalText.Escape(line).TrimEnd())));
}
