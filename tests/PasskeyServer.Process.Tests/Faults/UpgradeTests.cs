using System.Buffers.Binary;
using PasskeyServer.Storage;
using PasskeyServer.TestSupport;

namespace PasskeyServer.ProcessTests.Faults;

/// <summary>
/// Kills the first run on a release's data in each transaction that it writes, in turn. That run is the start, with whatever
/// migrations there are, and one invitation, which unlike a registration takes several round trips and so can be cut in two.
/// </summary>
[Collection(nameof(Soak))]
public sealed class UpgradeTests(OwnCluster own) : IClassFixture<OwnCluster>
{
    [Theory]
    [MemberData(nameof(ReleasedData.Versions), MemberType = typeof(ReleasedData))]
    public async Task A_SQLite_upgrade_that_dies_in_any_transaction_loses_nothing_and_finishes_at_the_next_start(string version)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no limit on file size.");
        const int KilledBySigxfsz = 128 + 25;
        const int BlockBytes = 512;
        var data = new ReleasedData(version, Store.Sqlite);
        var (commits, pending) = await RehearseAsync(data);
        var killedStarts = 0;

        foreach (var (begin, end) in commits.Zip(commits.Skip(1)))
        {
            await using var next = await data.CreateServerAsync();
            await data.LoadAsync(next);
            // The system ends the process when its write-ahead log reaches the middle of this transaction.
            var blocks = (begin + end) / 2 / BlockBytes;
            await using var first = OnFolderOf(
                next, data, await Servers.UnderAsync("sh", "-c", $"ulimit -c 0; ulimit -f {blocks}; exec \"$@\"", "sh"));
            // Otherwise the runtime keeps compiled code in a file, which would reach the limit first.
            first.Environment["DOTNET_EnableWriteXorExecute"] = "0";

            killedStarts += await DiedInStartAsync(FirstRunAsync(first)) ? 1 : 0;
            await first.Process.WaitForExitAsync();
            Assert.Equal(KilledBySigxfsz, first.Process.ExitCode);
            Assert.Equal(blocks * BlockBytes, new FileInfo(LogOf(next)).Length);

            await FinishesAsync(next, data);
        }

        // The start's trial write reaches further into the log than the invitation does, so it takes that last kill.
        CoveredTheUpgrade(commits.Count - 1, killedStarts, pending);
    }

    [Theory]
    [MemberData(nameof(ReleasedData.Versions), MemberType = typeof(ReleasedData))]
    public async Task A_PostgreSQL_upgrade_that_is_killed_in_any_transaction_loses_nothing_and_finishes_at_the_next_start(string version)
    {
        var data = new ReleasedData(version, Store.Postgres);
        for (var (kills, killedStarts) = (0, 0); ; kills++)
        {
            await using var site = await RelayedServer.CreateAsync(own);
            var url = site.Server.Variables["database_url"] += Servers.Patient;
            Array.ForEach(data.Variables, variable => site.Server.Variables[variable.Name] = variable.Value);
            // It is given this database, and so needs none made for it.
            await using var next = await TestServer.CreateAsync(Store.Sqlite, data.Held.MadeAt, [.. data.Variables, ("database_url", url)]);
            await data.LoadAsync(next);
            var pending = (await site.Database.SchemaStatusAsync()).Pending.Count;

            var halfway = site.Relay.LoseAnswerWhen(IsInWrite(site.Database, kills + 1), Delivery.Vanish);
            var run = FirstRunAsync(site.Server);
            if (await Task.WhenAny(halfway, run) == run)
            {
                await run;
                CoveredTheUpgrade(kills, killedStarts, pending);
                Assert.True(kills > killedStarts, "No kill fell in the invitation, so some writes went unseen.");
                return;
            }

            await site.Server.KillAsync();
            killedStarts += await DiedInStartAsync(run) ? 1 : 0;
            site.Relay.CloseAll();

            await FinishesAsync(next, data);
        }
    }

    // PostgreSQL gives a transaction its id at its first write.
    private static Func<int, Task<bool>> IsInWrite(Database database, int number)
    {
        var seen = new HashSet<string>();
        return async port =>
        {
            var id = await database.ValueAsync($"SELECT backend_xid::text FROM pg_stat_activity WHERE client_port = {port}");
            lock (seen)
            {
                return !string.IsNullOrEmpty(id) && seen.Add(id) && seen.Count == number;
            }
        };
    }

    /// <summary>Gives the length of the write-ahead log before an undisturbed first run, and after each of its commits.</summary>
    private static async Task<(List<int> Commits, int Pending)> RehearseAsync(ReleasedData data)
    {
        await using var place = await data.CreateServerAsync();
        await data.LoadAsync(place);
        var before = new FileInfo(LogOf(place)).Length;
        await using var server = OnFolderOf(place, data);
        await FirstRunAsync(server);
        await server.KillAsync();

        // After the log's header come frames, each a header and a page. The second number of a frame is zero unless it commits.
        const int LogHeader = 32, FrameHeader = 24;
        var log = await File.ReadAllBytesAsync(LogOf(place));
        var frame = FrameHeader + BinaryPrimitives.ReadInt32BigEndian(log.AsSpan(8));
        var commits = Enumerable.Range(0, (log.Length - LogHeader) / frame)
            .Select(index => LogHeader + (index * frame))
            .Where(start => BinaryPrimitives.ReadInt32BigEndian(log.AsSpan(start + 4)) != 0)
            .Select(start => start + frame);

        await using var untouched = await data.CreateServerAsync();
        await data.LoadAsync(untouched);
        using var database = Database.Create(DataOf(untouched), postgresConnection: null);
        return ([.. commits.Where(end => end >= before)], (await database.SchemaStatusAsync()).Pending.Count);
    }

    private static string DataOf(TestServer server) => Path.Combine(server.Folder, "data");

    private static string LogOf(TestServer server) => Path.Combine(DataOf(server), "passkeys.db-wal");

    private static ServerProcess OnFolderOf(TestServer other, ReleasedData data, string[]? program = null) =>
        new([.. data.Variables, ("data_dir", DataOf(other))]) { Program = program };

    private static async Task FirstRunAsync(ServerProcess server)
    {
        server.Variables["admin_api_key"] = TestServer.AdminKey;
        await server.StartAsync();
        (await server.Api().WithBearer(TestServer.AdminKey).PostAsync("/v1/admin/enrollments", new { username = "newcomer" })).Is(201);
    }

    private static async Task<bool> DiedInStartAsync(Task run)
    {
        var fault = await Record.ExceptionAsync(() => run);
        Assert.True(fault is InvalidOperationException or HttpRequestException, $"The run was not cut short by the kill. {fault}");
        return fault is InvalidOperationException;
    }

    private static async Task FinishesAsync(TestServer server, ReleasedData data)
    {
        await server.RestartAsync().WaitAsync(TimeSpan.FromMinutes(2));
        Assert.Empty((await server.Database.SchemaStatusAsync()).Pending);
        await new ReleasedDataCheck(data, server).EverythingWorksAsync();
    }

    private static void CoveredTheUpgrade(int kills, int killedStarts, int pending)
    {
        Soak.Report($"{pending} migrations, and {kills} kills, of which {killedStarts} in the start.");
        Assert.True(killedStarts >= pending, $"Only {killedStarts} kills fell in {pending} migrations.");
        Assert.NotEqual(0, kills);
    }
}
