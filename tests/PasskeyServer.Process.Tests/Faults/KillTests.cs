using PasskeyServer.TestSupport;

namespace PasskeyServer.ProcessTests.Faults;

[Collection(nameof(Soak))]
public sealed class KillTests
{
    [Theory]
    [BothStores]
    public async Task A_server_killed_under_load_loses_nothing_and_accepts_nothing_twice(Store store)
    {
        var (rounds, random) = (Soak.Choose(2, 50), new Random(9));
        await using var server = await Servers.OnAsync(store);
        await server.StartAsync();
        var ledger = new Ledger(server.Api());

        for (var round = 0; round < rounds; round++)
        {
            await ledger.LoadAsync(random.Next(10, 150), server.KillAsync);
            await server.StartAsync();
            await ledger.SettleAsync();
        }

        using var database = server.OpenDatabase();
        await ledger.AuditAsync(database);
        if (store == Store.Sqlite)
        {
            Assert.Equal("ok", await database.ValueAsync("PRAGMA integrity_check"));
        }

        Soak.Report($"{store}, {rounds} kills: {ledger}.");
    }
}
