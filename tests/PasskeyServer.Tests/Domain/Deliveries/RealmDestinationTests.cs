using Microsoft.Extensions.DependencyInjection;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.Deliveries;
using PasskeyServer.Storage;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Domain.Deliveries;

/// <summary>The only private address here is that of the test's own receiver, on loopback.</summary>
public class RealmDestinationTests
{
    [Fact]
    public async Task A_realm_saves_a_private_URL_only_once_the_server_s_outbound_allow_has_it()
    {
        await using var receiver = await Receiver.StartedAsync();
        await using var server = await TestServer.StartAsync(Store.Sqlite, TestRealm.On);
        var realm = await server.PutRealmAsync("acme");
        var app = TestApp.Usual with { BackchannelLogoutUri = receiver.Url };

        Answer[] answers =
        [
            await realm.Admin.PostAsync("/v1/admin/webhooks", new { url = receiver.Url }),
            await realm.Admin.PostAsync("/v1/admin/webhooks", new { url = receiver.Url.Replace("127.0.0.1", "localhost") }),
            await realm.Admin.PutAsync("/v1/admin/apps/wiki", app),
        ];
        Assert.All(answers, answer => Assert.Contains("outbound_allow", answer.IsRefused(400, ErrorCodes.InvalidRequest)));
        Assert.Equal(2, (await server.RunAsync("--realm", "acme", "webhooks", "add", receiver.Url)).ExitCode);
        await receiver.SubscribeAsync(server.Admin);

        server.Change(("outbound_allow", "127.0.0.1"));
        server.Realms().Refresh();
        (await realm.Admin.PutAsync("/v1/admin/apps/wiki", app)).Is(201);
        var hook = await receiver.SubscribeAsync(realm.Admin);
        (await realm.Admin.PatchAsync(hook.Path(), new { url = receiver.Url.Replace("127.0.0.1", "[::1]") })).Is(400);
        (await realm.Admin.PatchAsync(hook.Path(), new { url = receiver.Url.Replace("127.0.0.1", "localhost") })).Is(200);
        Assert.True((await realm.Admin.PostAsync($"{hook.Path()}/test")).As<WebhookTest>().Delivered);
    }

    [Fact]
    public async Task What_was_saved_earlier_is_refused_as_it_is_dialled_even_with_a_connection_open()
    {
        await using var receiver = await Receiver.StartedAsync();
        await using var server = await TestServer.StartAsync(Store.Sqlite, TestRealm.On);
        var realm = await server.PutRealmAsync("acme", ("outbound_allow", "127.0.0.0/8"));
        var hook = await receiver.SubscribeAsync(realm.Admin);
        (await realm.Admin.PutAsync("/v1/admin/apps/wiki", TestApp.Usual with { BackchannelLogoutUri = receiver.Url })).Is(201);
        Assert.True((await realm.Admin.PostAsync($"{hook.Path()}/test")).As<WebhookTest>().Delivered);
        receiver.Take();

        await server.PutRealmAsync("acme");
        var test = (await realm.Admin.PostAsync($"{hook.Path()}/test")).As<WebhookTest>();
        var services = (await server.Realms().Table.ByName["acme"].ServerAsync())!.Services;
        await services.GetRequiredService<Database>().InsertAsync(new LogoutRow(Guid.NewGuid(), "wiki", Guid.NewGuid()));
        await (await services.GetRequiredService<Dispatcher>().PollAsync()).Delivering;

        Assert.Empty(receiver.All);
        Assert.Equal((false, null), (test.Delivered, test.Status));
        Assert.Contains("outbound_allow", test.Cause);
        Assert.Equal(test.Cause, (await realm.Admin.ReadAsync(hook)).LastFailure?.Cause);
        Assert.Matches("back-channel logout .* failed: .*outbound_allow", server.Log);
    }
}
