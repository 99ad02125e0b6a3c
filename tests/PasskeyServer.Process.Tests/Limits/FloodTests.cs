using System.Diagnostics;
using PasskeyServer.ProcessTests.Faults;
using PasskeyServer.TestSupport;

namespace PasskeyServer.ProcessTests.Limits;

[Collection(nameof(Soak))]
public sealed class FloodTests
{
    private const long Megabyte = 1024 * 1024;
    private const long Cap = 256 * Megabyte;
    private const int RequestsPerClient = 20;

    [Theory]
    [BothStores]
    public async Task A_flood_of_challenges_writes_nothing_and_leaves_memory_flat_under_256_MB(Store store)
    {
        var quarter = Soak.Choose(10_000, 1_000_000) / 4;
        await using var server = await Servers.OnAsync(store);
        // Rate limits are on, and the flood comes from many clients, since the server keeps a counter for each.
        server.Variables.Remove("rate_limit_per_minute");
        server.Variables["trusted_proxies"] = "127.0.0.1,::1";
        // What the runtime makes of a container's limit: that much memory, and three quarters of it for the heap.
        server.Environment["DOTNET_GCTotalPhysicalMemory"] = $"{Cap:X}";
        server.Environment["DOTNET_GCHeapHardLimit"] = $"{Cap / 4 * 3:X}";
        await server.StartAsync();
        var person = await Person.RegisteredAsync(server.Api());
        var (before, resident, clock) = (await server.FingerprintAsync(), new List<long>(), Stopwatch.StartNew());

        while (resident.Count < 4)
        {
            await Soak.EachAsync(Enumerable.Range(resident.Count * quarter, quarter), async number =>
            {
                Assert.True(clock.Elapsed < TimeSpan.FromMinutes(30), "The flood has had its time.");
                var client = server.Api().With("X-Forwarded-For", $"2001:db8:0:{number % (4 * quarter / RequestsPerClient):x}::1");
                (await ChallengeAsync(client, number, person)).Is(200);
            });
            server.Process.Refresh();
            resident.Add(server.Process.WorkingSet64 / Megabyte);
        }

        Soak.Report($"{store}, {4 * quarter:N0} challenges in {clock.Elapsed.TotalSeconds:0} s: "
            + $"{string.Join(", ", resident)} MB after each quarter, {server.Process.PeakWorkingSet64 / Megabyte} MB at the peak.");
        Assert.Equal(before, await server.FingerprintAsync());
        Assert.InRange(server.Process.PeakWorkingSet64, 0, Cap);
        // In the short form the runtime is still compiling, and the heap has not reached its working size.
        Assert.InRange(resident[3], 1, resident[1] + Soak.Choose(48, 16));
        (await person.LogInAsync()).Is(200);
        Assert.NotEqual(before, await server.FingerprintAsync());
    }

    private static Task<Answer> ChallengeAsync(ApiClient client, int number, Person known) => (number % 4) switch
    {
        0 => client.PostAsync("/v1/login/challenge"),
        1 => client.PostAsync("/v1/login/challenge", new { known.Username }),
        2 => client.PostAsync("/v1/login/challenge", new { username = $"nobody-{number}@example.org" }),
        _ => client.PostAsync("/v1/register/challenge", new { username = $"newcomer-{number}@example.org" }),
    };
}
