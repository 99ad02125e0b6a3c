using System.Text.RegularExpressions;
using PasskeyServer.Contracts;
using PasskeyServer.TestSupport;

namespace PasskeyServer.ProcessTests.Faults;

public sealed class WebhookTests
{
    [Fact]
    public async Task After_a_kill_in_mid_delivery_another_process_sends_every_event_in_order_and_never_by_a_proxy()
    {
        await using Receiver receiver = await Receiver.StartedAsync(), proxy = await Receiver.StartedAsync();
        await using var pooler = await PgBouncer.StartAsync(await PostgresServer.CreateDatabaseAsync());
        var metrics = new ApiClient($"http://127.0.0.1:{Machine.FreePort()}");
        await using var server = new ServerProcess(
            ("database_url", $"{pooler.Url}?timeout=60&command_timeout=60"),
            ("secret_key", TestServer.AdminKey + "-not"),
            ("admin_api_key", TestServer.AdminKey),
            ("metrics_listen", metrics.Url));
        server.Environment["http_proxy"] = proxy.Url;
        server.Environment["no_proxy"] = "example.org";
        await server.StartAsync();
        var admin = new ApiClient(server.Url).WithBearer(TestServer.AdminKey);
        var hook = await receiver.SubscribeAsync(admin, EventTypes.GroupCreated);
        TaskCompletionSource stuck = new(TaskCreationOptions.RunContinuationsAsynchronously), killed = new();
        receiver.Answer = async (posted, _) =>
        {
            await (posted.Detail == "g3" && stuck.TrySetResult() ? killed.Task : Task.CompletedTask);
            return 204;
        };
        string[] groups = ["g1", "g2", "g3", "g4", "g5"];
        foreach (var group in groups)
        {
            (await admin.PutAsync($"/v1/admin/groups/{group}")).Is(201);
        }

        await Eventually.TrueAsync(() => Task.FromResult(stuck.Task.IsCompleted), () => server.Log);
        await server.KillAsync();
        killed.SetResult();
        await server.StartAsync();

        var page = "";
        async Task ShowsAsync(string metric) => await Eventually.TrueAsync(
            async () => Regex.IsMatch(page = (await metrics.GetAsync("/metrics")).Body, metric), () => page);
        await ShowsAsync($$"""passkey_webhook_backlog\{.*receiver="{{hook.Id}}"\} [3-5]\b""");

        // The dead process's lease has to run out first.
        await ShowsAsync("""passkey_deliveries_total\{.*kind="webhook".*outcome="delivered".*\} [3-5]\b""");
        await Eventually.TrueAsync(async () => (await admin.ReadAsync(hook)).Backlog == 0, () => server.Log);
        Assert.Equal(groups, receiver.All.DistinctBy(posted => posted.Id).Select(posted => posted.Detail));
        Assert.Equal(2, receiver.All.Count(posted => posted.Detail == "g3"));
        Assert.Matches(@"passkey_logout_backlog\S* 0\b", page);
        Assert.Empty(proxy.All);
    }
}
