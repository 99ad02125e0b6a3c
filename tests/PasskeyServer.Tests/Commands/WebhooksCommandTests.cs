using System.Text.Json;
using PasskeyServer.Contracts;
using PasskeyServer.Tests.Features.Webhooks;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Commands;

public class WebhooksCommandTests
{
    [Fact]
    public async Task A_webhook_is_looked_after_with_no_server_running_and_gets_what_commands_did_once_one_runs()
    {
        await using var server = await TestServer.StartAsync();
        await server.StopAsync();
        await using var receiver = await Receiver.StartedAsync();
        async Task<string> RunAsync(params string[] arguments)
        {
            var (exitCode, output, error) = await server.RunAsync(["webhooks", .. arguments]);
            Assert.Equal((0, ""), (exitCode, error));
            return output;
        }

        async Task<Webhook> JsonAsync(params string[] arguments) =>
            JsonSerializer.Deserialize(await RunAsync([.. arguments, "--json"]), ContractsJson.Default.Webhook)!;

        var hook = await JsonAsync("add", receiver.Url, "--type", "user_created", "--type", "user_imported");
        Assert.Contains("Delivered. The receiver answered 204.", await RunAsync("test", hook.Id));
        var test = Assert.Single(receiver.Take());
        Assert.Equal(("webhook_test", Hooked.Signature(test, hook.Secret)), (test.Type, test.Headers["webhook-signature"].ToString()));

        Assert.Equal(0, (await server.RunAsync("users", "invite", "ada")).ExitCode);
        Assert.True(await JsonAsync("pause", hook.Id) is { Paused: true, Backlog: 1 });
        Assert.Matches($@"{hook.Id} +paused +1 +http", await RunAsync("list"));
        Assert.Matches("Types +user_created, user_imported", await RunAsync("show", hook.Id));
        Assert.Matches("Secret +whsec_", await RunAsync("rotate-secret", hook.Id));
        Assert.DoesNotContain("whsec_", await RunAsync("list", "--json") + await RunAsync("retry", hook.Id));
        Assert.Matches("State +active", await RunAsync("resume", hook.Id));
        await server.RestartAsync();
        await server.DeliverAsync();
        Assert.Equal(EventTypes.UserCreated, Assert.Single(receiver.Take()).Type);

        Assert.Equal(hook.Types, (await JsonAsync("set", hook.Id, "--url", receiver.Url + "2")).Types);
        Assert.Null((await JsonAsync("set", hook.Id, "--type", "")).Types);
        receiver.Answers(_ => 401);
        Assert.Equal((1, "Not delivered.\n", "The receiver answered 401.\n"), await server.RunAsync("webhooks", "test", hook.Id));
        Assert.Contains("Deleted", await RunAsync("delete", hook.Id));
        Assert.Contains("No webhook has this id", (await server.RunAsync("webhooks", "show", "nonsense")).Error);
    }
}
