using System.Data.Common;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Diagnostics;
using Microsoft.Extensions.DependencyInjection;
using PasskeyServer.Platform.Http;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Storage;
using PasskeyServer.Tests.Features.Webhooks;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Storage;

/// <summary>Work on many rows is done whole, and no transaction of it changes more than a batch.</summary>
public sealed class BatchTests
{
    private const int Rows = (2 * SweepStore.BatchSize) + 20;

    private static readonly DateTime s_longAgo = DateTime.UnixEpoch;

    [Theory]
    [BothStores]
    public async Task A_sweep_of_rows_that_all_expired_at_the_same_moment(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        await server.Database.InsertAsync([.. Enumerable.Range(0, Rows).SelectMany(_ => (object[])
        [
            new SpentCeremonyRow(s_longAgo, Guid.NewGuid()),
            new MailingRow(Guid.NewGuid().ToByteArray(), [1], EnrollmentKind.SignUpMail, null, s_longAgo),
        ])]);

        await AssertBatchedAsync(server, 2 * Rows, async database =>
        {
            await new SweepStore(database).SweepCeremoniesAsync(s_longAgo, default);
            await new SweepStore(database).SweepMailingsAsync(s_longAgo, default);
        });

        Assert.False(await server.Database.ReadAsync(async db => await db.SpentCeremonies.AnyAsync() || await db.Mailings.AnyAsync()));
    }

    [Theory]
    [BothStores]
    public async Task A_sweep_of_events_behind_one_that_is_not_yet_old(Store store)
    {
        await using var hooked = await Hooked.StartAsync(store);
        await hooked.Server.Database.InsertAsync([.. Enumerable.Range(0, Rows).Select(_ => OldEvent())]);

        await AssertBatchedAsync(hooked.Server, Rows, database => new SweepStore(database).SweepEventsAsync(s_longAgo, default));

        Assert.True(await hooked.StatusAsync() is { Expired: Rows, Backlog: 0 });
    }

    [Theory]
    [BothStores]
    public async Task Forgetting_the_external_ids_of_erased_users(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        await server.Database.InsertAsync([.. Enumerable.Range(0, Rows).Select(i => new FarewellRow(Guid.NewGuid(), $"{i}"))]);

        await AssertBatchedAsync(server, Rows, database => database.ForgetFarewellsAsync());
    }

    [Theory]
    [BothStores]
    public async Task Deleting_a_webhook_with_many_retries(Store store)
    {
        await using var hooked = await Hooked.StartAsync(store);
        var id = await AddRetriesAsync(hooked, dueIn: TimeSpan.FromHours(1));

        await AssertBatchedAsync(hooked.Server, Rows, db => new WebhookStore(db).DeleteAsync(Authority.Standing, id, OldEvent()));

        (await hooked.Server.Admin.GetAsync(hooked.Hook.Path())).Is(404);
    }

    [Theory]
    [BothStores]
    public async Task Ending_the_wait_of_many_retries(Store store)
    {
        await using var hooked = await Hooked.StartAsync(store);
        var (id, now) = (await AddRetriesAsync(hooked, dueIn: TimeSpan.FromHours(1)), hooked.Server.Clock.Now());

        await AssertBatchedAsync(hooked.Server, Rows, db => new WebhookStore(db).ChangeAsync(Authority.Standing, id, w => w, null, now));

        Assert.Equal(string.Join(' ', Enumerable.Range(0, Rows).Select(i => $"a{i}")), await hooked.DeliverAsync());
    }

    [Theory]
    [BothStores]
    public async Task Postponing_the_many_events_that_wait_behind_a_refused_one(Store store)
    {
        await using var hooked = await Hooked.StartAsync(store);
        var (id, now) = (await AddRetriesAsync(hooked, dueIn: TimeSpan.Zero), hooked.Server.Clock.Now());

        await AssertBatchedAsync(hooked.Server, Rows, async database =>
        {
            var turns = new WebhookTurnStore(database);
            var turn = (await turns.TakeAsync(id, horizon: 0, now, now.AddSeconds(30)))!;
            turn.PutAside.Add(turn.Batch[turn.Done++].Retry! with { Tries = 1, NextTryAt = now.AddMinutes(1) });
            await turns.EndAsync(turn);
        });

        Assert.Equal("", await hooked.DeliverAsync(59));
        Assert.Equal(Rows, (await hooked.StatusAsync()).Backlog);
    }

    private static EventRow OldEvent() => new() { Time = s_longAgo, Type = "signed_in", Actor = "user", Outcome = "success" };

    private static async Task<Guid> AddRetriesAsync(Hooked hooked, TimeSpan dueIn)
    {
        var (id, due) = (Guid.Parse(hooked.Hook.Id), hooked.Server.Clock.Now() + dueIn);
        EventRow[] events = [.. Enumerable.Range(0, Rows).Select(i => hooked.Event(Hooked.Ada, $"a{i}"))];
        await hooked.Server.Database.InsertAsync(events);
        await hooked.Server.Database.InsertAsync([.. events.Select(e => new RetryRow(id, e.Id, Hooked.Ada, due))]);
        var newest = events.Max(e => e.Id);
        await hooked.Server.Database.ChangeAsync(db => db.Webhooks.ExecuteUpdateAsync(set => set.SetProperty(w => w.Position, newest)));
        return id;
    }

    private static async Task AssertBatchedAsync(TestServer server, int rows, Func<Database, Task> work)
    {
        var storage = server.Services.GetRequiredService<LiveSettings>().CurrentValue.Storage;
        using var database = Database.Create(storage.DataDir, storage.PostgresConnection);
        var counter = new RowCounter();
        database.Interceptors = [counter];

        await work(database);

        // A few rows beside the batch are the webhook's own. Rows that a cascade deletes are not counted, and so are missed here.
        Assert.InRange(counter.ByTransaction.Values.Max(), 1, SweepStore.BatchSize + 5);
        Assert.InRange(counter.ByTransaction.Values.Sum(), rows, rows + 20);
    }

    private sealed class RowCounter : DbCommandInterceptor
    {
        public Dictionary<Guid, int> ByTransaction { get; } = [];

        public override ValueTask<int> NonQueryExecutedAsync(
            DbCommand command, CommandExecutedEventData eventData, int result, CancellationToken cancellationToken)
        {
            var transaction = eventData.Context!.Database.CurrentTransaction!.TransactionId;
            ByTransaction[transaction] = ByTransaction.GetValueOrDefault(transaction) + result;
            return new(result);
        }
    }
}
