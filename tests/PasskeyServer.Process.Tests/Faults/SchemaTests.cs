using PasskeyServer.Storage;
using PasskeyServer.TestSupport;

namespace PasskeyServer.ProcessTests.Faults;

[Collection(nameof(Soak))]
public sealed class SchemaTests(OwnCluster own) : IClassFixture<OwnCluster>
{
    [Theory]
    [BothStores]
    public async Task A_database_from_a_newer_version_is_refused_untouched(Store store)
    {
        await using var server = await Servers.OnAsync(store);
        using (var database = server.OpenDatabase())
        {
            await database.MigrateAsync();
            await database.ValueAsync("""INSERT INTO "__EFMigrationsHistory" VALUES ('29990101000000_Later', '99.0.0')""");
        }

        var before = await server.FingerprintAsync();
        var refusal = await server.RunAsync("serve");

        Assert.Equal(1, refusal.ExitCode);
        Assert.Contains("newer version of Passkey Server (migration 29990101000000_Later)", refusal.Error, StringComparison.Ordinal);
        Assert.Equal(before, await server.FingerprintAsync());
    }

    [Fact]
    public async Task A_SQLite_migration_whose_process_died_while_writing_it_is_finished_at_the_next_start()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no limit on file size.");
        const int KilledBySigxfsz = 128 + 25;
        var limited = await Servers.UnderAsync("sh", "-c", "ulimit -c 0; ulimit -f \"$BLOCKS\"; exec \"$@\"", "sh");
        await using var server = Servers.On(databaseUrl: null, limited);
        // The system ends the process when its write-ahead log passes 80 KB, which is in the middle of the schema.
        server.Environment["BLOCKS"] = "160";
        // Otherwise the runtime keeps compiled code in a file, which would reach the limit first.
        server.Environment["DOTNET_EnableWriteXorExecute"] = "0";

        Assert.Equal(KilledBySigxfsz, (await server.RunAsync("serve")).ExitCode);
        Assert.Equal(80 * 1024, new FileInfo(Path.Combine(server.Folder, "data/passkeys.db-wal")).Length);

        server.Environment["BLOCKS"] = "unlimited";
        await FinishesAsync(server);
    }

    [Fact]
    public async Task A_PostgreSQL_migration_whose_process_was_killed_is_finished_at_the_next_start()
    {
        await using var site = await RelayedServer.CreateAsync(own);
        var halfway = site.Relay.LoseAnswerWhen(HasMadeTables, Delivery.Vanish);
        var first = site.Server.StartAsync();
        Assert.Same(halfway, await Task.WhenAny(halfway, first));

        await site.Server.KillAsync();
        await Assert.ThrowsAsync<InvalidOperationException>(() => first);
        site.Relay.CloseAll();

        await FinishesAsync(site.Server);

        // Tables that a transaction has made and not committed show only as locks on relations that others cannot find.
        Task<bool> HasMadeTables(int port) =>
            site.HoldsAsync(port, "mode = 'AccessExclusiveLock' AND relation NOT IN (SELECT oid FROM pg_class)");
    }

    private static async Task FinishesAsync(ServerProcess server)
    {
        await server.StartAsync();
        Assert.Matches("migrations applied: [1-9]", server.Log);
        (await (await Person.RegisteredAsync(server.Api())).LogInAsync()).Is(200);
    }
}
