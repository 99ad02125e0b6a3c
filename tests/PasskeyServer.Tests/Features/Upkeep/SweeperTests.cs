using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using PasskeyServer.Features.Upkeep;
using PasskeyServer.Storage;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Features.Upkeep;

public class SweeperTests
{
    [Theory]
    [BothStores]
    public async Task Each_kind_of_row_goes_when_its_time_is_up_and_not_before(Store store)
    {
        await using var server = await TestServer.StartAsync(store, ("session_ttl", "1000"), ("audit_retention", "2000"));
        var ada = await Person.RegisteredAsync(server.Api);
        (await ada.Api.PostAsync("/v1/me/enrollments")).Is(201);
        (await ada.Api.PostAsync("/v1/me/recovery-codes")).Is(201);

        Assert.Equal((Spent: 1, Sessions: 1, Tokens: 11, Events: 4), await SweepAfterAsync(server, 599));
        Assert.Equal((Spent: 1, Sessions: 1, Tokens: 10, Events: 4), await SweepAfterAsync(server, 300));
        Assert.Equal((Spent: 0, Sessions: 1, Tokens: 10, Events: 4), await SweepAfterAsync(server, 100));
        Assert.Equal((Spent: 0, Sessions: 0, Tokens: 10, Events: 4), await SweepAfterAsync(server, 1000));
        Assert.Equal((Spent: 0, Sessions: 0, Tokens: 10, Events: 0), await SweepAfterAsync(server, 1));
        (await ada.LogInAsync()).Is(200);
    }

    [Theory]
    [BothStores]
    public async Task A_backlog_larger_than_a_batch_is_cleared(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        var longAgo = DateTime.UnixEpoch;
        await server.Database.InsertAsync([.. Enumerable.Range(0, SweepStore.BatchSize + 20).SelectMany(i => (object[])
        [
            new SpentCeremonyRow(longAgo.AddSeconds(i / 3), Guid.NewGuid()),
            new EventRow { Time = longAgo, Type = "signed_in", Actor = "user", Outcome = "success" },
        ])]);

        Assert.Equal((0, 0, 0, 0), await SweepAfterAsync(server, 0));
    }

    private static async Task<(int Spent, int Sessions, int Tokens, int Events)> SweepAfterAsync(TestServer server, int seconds)
    {
        server.Clock.Advance(TimeSpan.FromSeconds(seconds));
        await server.Services.GetRequiredService<Sweeper>().SweepAsync(CancellationToken.None);
        await using var db = await server.Database.OpenAsync();
        return (await db.SpentCeremonies.CountAsync(), await db.Sessions.CountAsync(),
            await db.Enrollments.CountAsync(), await db.Events.CountAsync());
    }
}
