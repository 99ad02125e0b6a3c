using PasskeyServer.Contracts;
using PasskeyServer.Domain.Deliveries;
using PasskeyServer.Storage;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Features.Webhooks;

/// <summary>What only PostgreSQL brings: ids that commit out of order, and several instances.</summary>
public class InstanceTests
{
    [Fact]
    public async Task An_event_that_commits_after_a_higher_id_is_not_passed_over()
    {
        await using var hooked = await Hooked.StartAsync(Store.Postgres);
        await hooked.RecordAsync("b1");
        Assert.Equal("b1", await hooked.DeliverAsync());
        await using var slow = await BeginAsync(hooked, "a1");
        await hooked.RecordAsync("b2");
        Assert.Equal("", await hooked.DeliverAsync() + await hooked.DeliverAsync(3600));

        // Under load there is never a moment with no open transaction.
        await using var next = await BeginAsync(hooked, "a2");
        await hooked.RecordAsync("b3");
        await slow.Database.CommitTransactionAsync();
        Assert.Equal("a1 b2", await hooked.DeliverAsync());

        await next.Database.RollbackTransactionAsync();
        Assert.Equal("b3", await hooked.DeliverAsync());
    }

    [Fact]
    public async Task A_webhook_made_while_a_transaction_is_open_gets_its_event_and_no_earlier_one()
    {
        await using var hooked = await Hooked.StartAsync(Store.Postgres);
        await using var slow = await BeginAsync(hooked, "a1");
        await hooked.RecordAsync("b1");
        await using var newcomer = await Receiver.StartedAsync();
        var hook = await newcomer.SubscribeAsync(hooked.Server.Admin);
        await hooked.RecordAsync("b2");
        await hooked.DeliverAsync();

        await slow.Database.CommitTransactionAsync();

        Assert.Equal(2, (await hooked.Server.Admin.ReadAsync(hook)).Backlog);
        await hooked.DeliverAsync();
        Assert.Equal(["a1", "b2"], newcomer.Take().Select(posted => posted.Detail));
    }

    [Fact]
    public async Task One_instance_at_a_time_delivers_and_another_takes_over_when_its_lease_runs_out()
    {
        await using var hooked = await Hooked.StartAsync(Store.Postgres);
        await using var second = await TestServer.CreateAsync(Store.Sqlite, hooked.Server.ForAnotherInstance());
        await second.RestartAsync();
        TaskCompletionSource<int> arrived = new(), answer = new();
        hooked.Receiver.Answer = (_, _) => arrived.TrySetResult(0) ? answer.Task : Task.FromResult(200);
        await hooked.RecordAsync("a1", "a2");
        var frozen = await hooked.Server.BeginDeliveringAsync();
        await arrived.Task;

        await second.DeliverAsync();
        Assert.Single(hooked.Receiver.Take());
        await second.DeliverAsync(Courier.Lease);
        Assert.Equal(["a1", "a2"], hooked.Receiver.Take().Select(posted => posted.Detail));

        answer.SetResult(500);
        await frozen;
        Assert.Equal("", await hooked.DeliverAsync(3600));
        Assert.True(await hooked.StatusAsync() is Webhook { Backlog: 0, LastFailure: null });
    }

    private static async Task<PasskeyDb> BeginAsync(Hooked hooked, string detail)
    {
        var db = await hooked.Server.Database.OpenAsync();
        await db.Database.BeginTransactionAsync();
        await db.TryInsertAsync(hooked.Event(Hooked.Ada, detail));
        return db;
    }
}
