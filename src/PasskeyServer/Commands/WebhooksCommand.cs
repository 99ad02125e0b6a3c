using System.CommandLine;
using System.Text.Json;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.Keys;
using PasskeyServer.Features.Webhooks;
using PasskeyServer.Platform.Http;
using PasskeyServer.Platform.Terminal;

namespace PasskeyServer.Commands;

internal sealed class WebhooksCommand(CommandContext context)
{
    private readonly Option<bool> _json = new("--json") { Description = "Print JSON, in the admin API's form.", Recursive = true };
    private readonly Argument<string> _id = new("webhook") { Description = "The webhook's id." };
    private readonly Option<string[]> _types = new("--type")
    {
        Description = "An event type to send; repeat it for more. None, or '', means all.",
        HelpName = "type",
    };

    public static Command Create(CommandContext context) => new WebhooksCommand(context).Define();

    private static string Row(string id, string state, object backlog, string url) => $"{id,-36}  {state,-7}  {backlog,8}  {url}";

    private static string StateOf(Webhook hook) => hook.Paused ? "paused" : hook.NextTryAt is null ? "active" : "failing";

    private static IEnumerable<string> Details(Webhook hook)
    {
        (string Name, string? Value)[] fields =
        [
            ("ID", hook.Id), ("URL", hook.Url), ("Types", string.Join(", ", hook.Types ?? ["(all)"])), ("State", StateOf(hook)),
            ("Backlog", $"{hook.Backlog}"), ("Given up", $"{hook.GivenUp}"), ("Expired", $"{hook.Expired}"),
            ("Last success", $"{hook.LastSuccessAt:u}"), ("Last failure", $"{hook.LastFailure?.Time:u} {hook.LastFailure?.Cause}"),
            ("Next try", $"{hook.NextTryAt:u}"), ("Old secret until", $"{hook.OldSecretExpiresAt:u}"), ("Secret", hook.Secret),
        ];
        return fields.Where(field => !string.IsNullOrWhiteSpace(field.Value)).Select(field => $"{field.Name,-18}{field.Value}")
            .Concat(hook.Secret is null ? [] : ["", "The secret is not shown again."]);
    }

    // Signing and sealing need the keys, which other commands leave shut.
    private static async Task<WebhookDirectory> WithKeysAsync(AdminTask task)
    {
        await task.Get<KeyRing>().OpenAsync();
        return task.Get<WebhookDirectory>();
    }

    private Command Define() => new("webhooks", "Look after the addresses to which audit events are posted.")
    {
        _json,
        Add(),
        AdminTask.Define(context, new Command("list", "List webhooks, oldest first."), ListAsync),
        OnWebhook(new("show", "Show a webhook's settings, backlog and last failure."), (task, id) =>
            task.Get<WebhookDirectory>().ReadAsync(id, task.Call)),
        Set(),
        Update(new("pause", "Stop sending. Its events wait."), _ => new(Paused: true)),
        Update(new("resume", "Send again, beginning with what has waited."), _ => new(Paused: false)),
        OnWebhook(new("retry", "End the wait after a failure. A running server then sends at once."), (task, id) =>
            task.Get<WebhookDirectory>().RetryAsync(id, task.Call)),
        OnWebhook(new("rotate-secret", "Print a new secret. The old one signs too for a day."), async (task, id) =>
            await (await WithKeysAsync(task)).RotateSecretAsync(id, task.Call)),
        OnWebhook(new("revoke-old-secrets", "Stop signing with the old secrets now."), (task, id) =>
            task.Get<WebhookDirectory>().RevokeOldSecretsAsync(id, task.Call)),
        AdminTask.Define(context, new Command("test", "Send a test from this machine, and tell what came of it.") { _id }, TestAsync),
        AdminTask.Define(context, new Command("delete", "Delete a webhook, with its backlog.") { _id }, DeleteAsync),
    };

    private Command Add()
    {
        var url = new Argument<string>("url") { Description = "Where the events are posted." };
        return AdminTask.Define(context, new Command("add", "Add a webhook, and print its secret.") { url, _types }, async task =>
        {
            var request = new WebhookRequest(task.Arguments.GetRequiredValue(url), TypesOf(task));
            Show(task, await (await WithKeysAsync(task)).AddAsync(request, task.Call));
        });
    }

    private Command Set()
    {
        var url = new Option<string>("--url") { Description = "Where the events are posted, its backlog too." };
        var command = new Command("set", "Change a webhook. What is left out stays.") { url, _types };
        return Update(command, task => new(task.Arguments.GetValue(url), TypesOf(task)));
    }

    private async Task ListAsync(AdminTask task)
    {
        List<Webhook> all = [];
        string? cursor = null;
        do
        {
            (var items, cursor) = AdminTask.ValueOf(await task.Get<WebhookDirectory>().ListAsync(new PageQuery(cursor), task.Call));
            all.AddRange(items);
        }
        while (cursor is not null);

        var rows = all.Select(hook => Row(hook.Id, StateOf(hook), hook.Backlog, hook.Url));
        Print<IReadOnlyList<Webhook>>(task, all, [Row("ID", "STATE", "BACKLOG", "URL"), .. rows]);
    }

    private async Task TestAsync(AdminTask task)
    {
        var test = AdminTask.ValueOf(await (await WithKeysAsync(task)).TestAsync(IdOf(task), task.Call, CancellationToken.None));
        Print(task, test, [test.Delivered ? $"Delivered. The receiver answered {test.Status}." : "Not delivered."]);
        if (test.Cause is { } cause)
        {
            throw new StartupException(cause, ExitCodes.Failed);
        }
    }

    private async Task DeleteAsync(AdminTask task)
    {
        var hook = AdminTask.ValueOf(await task.Get<WebhookDirectory>().ReadAsync(IdOf(task), task.Call));
        if (await task.Get<WebhookDirectory>().DeleteAsync(IdOf(task), task.Call) is { } error)
        {
            throw AdminTask.Failure(error);
        }

        Print(task, hook, [$"Deleted the webhook to {hook.Url}. Events that it never got: {hook.Backlog}."]);
    }

    private Command Update(Command command, Func<AdminTask, UpdateWebhookRequest> change) =>
        OnWebhook(command, (task, id) => task.Get<WebhookDirectory>().UpdateAsync(id, change(task), task.Call));

    private Command OnWebhook(Command command, Func<AdminTask, Guid, Task<Outcome<Webhook>>> run)
    {
        command.Add(_id);
        return AdminTask.Define(context, command, async task => Show(task, await run(task, IdOf(task))));
    }

    private Guid IdOf(AdminTask task) =>
        Guid.TryParse(task.Arguments.GetRequiredValue(_id), out var id) ? id : throw AdminTask.Failure(WebhookDirectory.Unknown);

    private string[]? TypesOf(AdminTask task) =>
        task.Arguments.GetValue(_types) is [_, ..] given ? [.. given.Where(type => type != "")] : null;

    private void Show(AdminTask task, Outcome<Webhook> outcome)
    {
        var hook = AdminTask.ValueOf(outcome);
        Print(task, hook, Details(hook));
    }

    private void Print<T>(AdminTask task, T value, IEnumerable<string> lines) => context.Out.WriteLine(task.Arguments.GetValue(_json)
        ? JsonSerializer.Serialize(value, typeof(T), ContractsJson.Default)
        : string.Join('\n', lines.Select(line => TerminalText.Escape(line).TrimEnd())));
}
