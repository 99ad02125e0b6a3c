using System.Data.Common;
using System.Text.Json.Nodes;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Diagnostics;
using Microsoft.Extensions.DependencyInjection;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.Deliveries;
using PasskeyServer.Storage;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Features.Webhooks;

public class DeliveryTests
{
    [Theory]
    [BothStores]
    public async Task Later_events_arrive_signed_and_in_order_as_the_trail_shows_them_with_the_external_id(Store store)
    {
        await using var hooked = await Hooked.StartAsync(store);
        var (server, receiver, hook) = hooked;
        await using var picky = await Receiver.StartedAsync();
        var id = await hooked.InviteAsync("crm-é-7");
        await picky.SubscribeAsync(server.Admin, EventTypes.UserDisabled, EventTypes.UserCreated);
        Assert.Equal(0, (await server.RunAsync("users", "disable", id)).ExitCode);
        await hooked.RecordAsync([.. Enumerable.Range(0, WebhookTurnStore.BatchSize + 5).Select(i => $"a{i}")]);
        var trail = (await server.Admin.GetAsync("/v1/admin/events?limit=200")).Json["items"]!.AsArray().Reverse().Skip(1).ToList();
        Assert.Equal(trail.Count, (await hooked.StatusAsync()).Backlog);

        await server.DeliverAsync();

        trail.Where(item => (string?)item!["userId"] == id).ToList().ForEach(item => item!["externalId"] = "crm-é-7");
        var got = receiver.Take();
        Assert.Equal(trail.Select(item => item!.ToJsonString()), got.Select(posted => posted.Data.ToJsonString()));
        Assert.Equal(got.Count, got.DistinctBy(posted => posted.Id).Count());
        Assert.All(got, posted => Assert.Equal(Hooked.Signature(posted, hook.Secret), posted.Headers["webhook-signature"]));
        var body = JsonNode.Parse(got[0].Body)!;
        Assert.Equal(("user_created", (string?)trail[0]!["time"]), ((string?)body["type"], (string?)body["timestamp"]));
        Assert.Equal("application/json", got[0].Headers.ContentType);
        Assert.Equal([EventTypes.UserDisabled], picky.Take().Select(posted => posted.Type));
        Assert.True(await hooked.StatusAsync() is { Backlog: 0, LastSuccessAt: not null, LastFailure: null, Secret: null });
        await server.RestartAsync();
        Assert.Equal("", await hooked.DeliverAsync());
    }

    [Fact]
    public async Task What_an_admin_does_in_the_console_arrives_with_their_name()
    {
        await using var hooked = await Hooked.StartAsync(Store.Sqlite, EventTypes.GroupCreated);
        var admin = await Person.AdminAsync(hooked.Server);
        (await (await admin.OpenConsoleAsync()).PutAsync("/v1/admin/groups/staff")).Is(201);

        await hooked.Server.DeliverAsync();

        Assert.Equal(admin.Username, (string?)Assert.Single(hooked.Receiver.Take()).Data["actorName"]);
    }

    [Fact]
    public async Task With_no_receiver_a_server_starts_and_polls_without_EF_Core()
    {
        await using var server = await TestServer.StartAsync();
        await server.RestartAsync();
        var counter = new CommandCounter();
        server.Database.Interceptors = [counter];

        var (inUse, _) = await server.Services.GetRequiredService<Dispatcher>().PollAsync();

        Assert.Equal((false, 0), (inUse, counter.Commands));
        (await server.Admin.GetAsync("/v1/admin/webhooks")).Is(200);
        Assert.NotEqual(0, counter.Commands);
    }

    [Fact]
    public async Task A_repeated_refusal_is_sent_once_with_its_count_at_that_time()
    {
        await using var hooked = await Hooked.StartAsync(Store.Sqlite, EventTypes.SignInRefused);
        var ada = await Person.RegisteredAsync(hooked.Server.Api);
        (await hooked.Server.Admin.PatchAsync($"/v1/admin/users/{ada.Id}", new { disabled = true })).Is(200);
        (await ada.LogInAsync()).Is(403);
        (await ada.LogInAsync()).Is(403);
        await hooked.Server.DeliverAsync();
        (await ada.LogInAsync()).Is(403);
        await hooked.Server.DeliverAsync();

        Assert.Equal(2, (int?)Assert.Single(hooked.Receiver.Take()).Data["count"]);
    }

    [Theory]
    [BothStores]
    public async Task An_erasure_takes_undelivered_events_and_keeps_the_external_id_only_until_every_webhook_has_it(Store store)
    {
        await using var hooked = await Hooked.StartAsync(store);
        var (server, receiver, _) = hooked;
        await using var late = new Receiver();
        var lateHook = await late.SubscribeAsync(server.Admin, EventTypes.UserDeleted);
        await hooked.DeliverAsync();
        var id = await hooked.InviteAsync("crm-7");
        Task<int> KeptAsync() => server.Database.ReadAsync(db => db.Farewells.CountAsync());

        // The erasure comes in the middle of a batch, and takes the trail's newest ids, which must not be given out again.
        receiver.Answer = async (posted, _) =>
            posted.Type == EventTypes.UserCreated ? (await server.Admin.DeleteAsync($"/v1/admin/users/{id}")).Status : 204;
        await server.DeliverAsync();
        await server.DeliverAsync();

        Assert.Equal(["user_created crm-7", "user_deleted crm-7"], receiver.Take().Select(p => $"{p.Type} {p.Data["externalId"]}"));
        Assert.DoesNotContain("crm-7", (await server.Admin.GetAsync("/v1/admin/events")).Body);
        await hooked.SweepAsync();
        Assert.Equal(1, await KeptAsync());

        await late.StartAsync();
        late.Answers(_ => 500);
        await server.DeliverAsync(TimeSpan.FromMinutes(1));
        Assert.Equal(1, await KeptAsync());
        late.Answers(_ => 200);
        await server.DeliverAsync(TimeSpan.FromMinutes(1));
        Assert.Equal(["crm-7", "crm-7"], late.Take().Select(posted => (string?)posted.Data["externalId"]));
        Assert.Equal(0, await KeptAsync());

        (await server.Admin.DeleteAsync(hooked.Hook.Path())).Is(204);
        (await server.Admin.DeleteAsync($"/v1/admin/users/{await hooked.InviteAsync("crm-8")}")).Is(204);
        Assert.Equal(1, await KeptAsync());
        (await server.Admin.DeleteAsync(lateHook.Path())).Is(204);
        (await server.Admin.DeleteAsync($"/v1/admin/users/{await hooked.InviteAsync("crm-9")}")).Is(204);
        Assert.Equal(0, await KeptAsync());
    }

    [Fact]
    public async Task The_news_of_an_erasure_does_not_wait_behind_a_refused_event_that_it_erased()
    {
        await using var hooked = await Hooked.StartAsync();
        var id = await hooked.InviteAsync("crm-7");
        hooked.Receiver.Answers(posted => posted.Type == EventTypes.UserCreated ? 400 : 200);
        for (var i = 0; i < 4; i++)
        {
            await hooked.DeliverAsync(3600);
        }

        (await hooked.Server.Admin.DeleteAsync($"/v1/admin/users/{id}")).Is(204);
        await hooked.Server.DeliverAsync();
        Assert.Equal(EventTypes.UserDeleted, Assert.Single(hooked.Receiver.Take()).Type);

        Assert.Equal("", await hooked.DeliverAsync(3600));
        Assert.True(await hooked.StatusAsync() is { Backlog: 0, GivenUp: 0, Expired: 0 });
        Assert.False(await hooked.Server.Database.ReadAsync(db => db.Retries.AnyAsync()));
    }

    [Theory]
    [BothStores]
    public async Task What_the_sweeper_takes_undelivered_is_counted(Store store)
    {
        await using var hooked = await Hooked.StartAsync(store, EventTypes.UserUpdated, EventTypes.UserDeleted);
        hooked.Receiver.Answers(posted => posted.Detail == "a1" ? 503 : 200);
        await hooked.RecordAsync("b1", "a1", "b2");
        (await hooked.Server.Admin.DeleteAsync($"/v1/admin/users/{await hooked.InviteAsync("crm-7")}")).Is(204);
        Assert.Equal("b1 a1", await hooked.DeliverAsync());
        hooked.Server.Clock.Jump(TimeSpan.FromDays(400));
        await hooked.RecordAsync("a2");

        await hooked.SweepAsync();

        Assert.True(await hooked.StatusAsync() is { Expired: 3, Backlog: 1 });
        Assert.False(await hooked.Server.Database.ReadAsync(db => db.Farewells.AnyAsync()));
        Assert.Equal("a2", await hooked.DeliverAsync());
    }

    [Fact]
    public async Task What_falls_to_a_user_s_cap_undelivered_is_counted_too()
    {
        await using var hooked = await Hooked.StartAsync();
        await hooked.RecordAsync("a");
        await hooked.Server.Database.ChangeAsync(db => db.Database.ExecuteSqlAsync($"""
            WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < {EventRow.MaxPerUserAndType + 6})
            INSERT INTO events (time, type, actor, outcome, user_id)
            SELECT time, type, actor, outcome, user_id FROM n, events WHERE detail = 'a'
            """));

        await hooked.SweepAsync();

        Assert.True(await hooked.StatusAsync() is { Expired: 7, Backlog: EventRow.MaxPerUserAndType });
    }

    private sealed class CommandCounter : DbCommandInterceptor
    {
        public int Commands { get; private set; }

        public override DbCommand CommandCreated(CommandEndEventData eventData, DbCommand result)
        {
            Commands++;
            return result;
        }
    }
}
