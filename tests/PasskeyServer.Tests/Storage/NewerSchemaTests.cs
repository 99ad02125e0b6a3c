using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Migrations;
using Microsoft.Extensions.DependencyInjection;
using PasskeyServer.Contracts;
using PasskeyServer.Features.Upkeep;
using PasskeyServer.Storage;
using PasskeyServer.Storage.Transfer;
using PasskeyServer.Tests.Features.Webhooks;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Storage;

/// <summary>A newer version migrates the database while this one runs.</summary>
public sealed class NewerSchemaTests
{
    private const string Upgrade = """INSERT INTO "__EFMigrationsHistory" VALUES ('29990101000000_Later', '99.0.0')""";

    [Theory]
    [BothStores]
    public async Task Writes_stop_at_once_and_so_does_background_work(Store store)
    {
        await using var hooked = await Hooked.StartAsync(store);
        var server = hooked.Server;
        var ada = await Person.RegisteredAsync(server.Api);
        var login = await ada.PrepareLoginAsync();
        await server.Database.InsertAsync(new SpentCeremonyRow(DateTime.UnixEpoch, Guid.NewGuid()));
        await ExecuteAsync(server, Upgrade);
        var before = await StorageTests.DumpAsync(server.Database);
        using var import = await BulkConnection.OpenAsync(server.Database);

        await Assert.ThrowsAsync<NewerSchemaException>(() => server.Database.InsertAsync(new FactRow("a", "b")));
        await Assert.ThrowsAsync<NewerSchemaException>(() => server.Database.CommitAsync(new Sql("DELETE FROM sessions")));
        Assert.Throws<NewerSchemaException>(import.BeginWrite);
        (await server.Api.PostAsync("/v1/login/verify", login)).IsRefused(503, ErrorCodes.Unavailable);
        (await server.Admin.PutAsync("/v1/admin/groups/staff", new { })).IsRefused(503, ErrorCodes.Unavailable);
        await Assert.ThrowsAsync<NewerSchemaException>(() => server.Services.GetRequiredService<Sweeper>().SweepAsync(default));
        await Assert.ThrowsAsync<NewerSchemaException>(() => server.DeliverAsync());

        Assert.Empty(hooked.Receiver.All);
        Assert.Equal(before, await StorageTests.DumpAsync(server.Database));
    }

    [Theory]
    [BothStores]
    public async Task Reads_stop_within_a_tenth_of_a_second_and_readiness_says_why(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        var ada = await Person.RegisteredAsync(server.Api);
        (await ada.Api.GetAsync("/v1/session/check")).Is(200);
        await ExecuteAsync(server, Upgrade);

        server.Clock.Advance(TimeSpan.FromMilliseconds(100));

        (await ada.Api.GetAsync("/v1/session/check")).IsRefused(503, ErrorCodes.Unavailable);
        (await server.Admin.GetAsync("/v1/admin/users")).IsRefused(503, ErrorCodes.Unavailable);
        Assert.Contains("newer version", (await server.Api.GetAsync("/health/ready")).IsRefused(503, ErrorCodes.Unavailable));
        Assert.Contains("newer version", server.Log);
        Assert.Matches("fail +database .*29990101000000_Later", (await server.RunAsync("doctor")).Output);
        (await server.Api.GetAsync("/health/live")).Is(200);

        await ExecuteAsync(server, """DELETE FROM "__EFMigrationsHistory" WHERE "ProductVersion" = '99.0.0'""");
        (await server.Api.GetAsync("/health/ready")).Is(200);
        (await ada.LogInAsync()).Is(200);
    }

    [Fact]
    public async Task On_PostgreSQL_a_write_that_arrives_during_the_migration_waits_for_it_and_is_refused()
    {
        await using var server = await TestServer.StartAsync(Store.Postgres);
        await using var db = await server.Database.OpenAsync();
        await using var migration = await db.Database.BeginTransactionAsync();
        await db.GetService<IHistoryRepository>().AcquireDatabaseLockAsync();

        Task[] writes = [server.Database.CommitAsync(new Sql("DELETE FROM keys")), server.Database.InsertAsync(new FactRow("a", "b"))];
        const string Waiting = "SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'";
        await Eventually.TrueAsync(
            async () => writes.Any(write => write.IsCompleted) || await server.Database.QueryAsync(Waiting, _ => true) is [_, _],
            () => "Nothing happened.");
        await db.Database.ExecuteSqlRawAsync(Upgrade);
        await migration.CommitAsync();

        await Assert.AllAsync(writes, write => Assert.ThrowsAsync<NewerSchemaException>(() => write));
    }

    private static async Task ExecuteAsync(TestServer server, string sql)
    {
        await using var connection = await server.Database.ConnectAsync();
        await connection.ScalarAsync(sql);
    }
}
