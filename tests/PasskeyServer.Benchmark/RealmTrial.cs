using System.Diagnostics;
using PasskeyServer.Benchmark.Reports;
using PasskeyServer.Benchmark.Subjects;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Benchmark;

/// <summary>What realms on SQLite add to the server's memory once each has been used, and to its start.</summary>
internal static class RealmTrial
{
    private const int Restarts = 7;

    public static async Task<RealmCosts> MeasureAsync(Plan plan, CancellationToken cancellation)
    {
        Console.Error.WriteLine($"{plan.RealmCount} realms: memory and start");
        await using var plain = new Installation();
        await using var server = new Installation();
        await plain.InstallAsync(Subject.OursSqlite, plan.Tuning);
        await server.InstallAsync(Subject.OursSqlite, new Dictionary<string, string>(plan.Tuning)
        {
            ["PASSKEY_VARIABLE_REALMS_DIR"] = TestRealm.On.Value,
        });
        List<TestRealm> realms =
            [.. Enumerable.Range(0, plan.RealmCount).Select(number => new TestRealm($"r{number}", server.Url, server.Folder).Write())];

        // The code that all realms share is loaded before the first reading, by the same visit to the default realm.
        await server.StartAsync();
        await VisitAsync(new ApiClient(server.Url), server.Url);
        var before = server.ResidentMegabytes;
        List<double> visits = [];
        foreach (var realm in realms)
        {
            cancellation.ThrowIfCancellationRequested();
            visits.Add(await VisitAsync(realm.Api, realm.Url));
        }

        var after = server.ResidentMegabytes;
        await server.StopAsync();

        // In turns, so that a busy moment of the machine falls on both.
        List<(double Without, double With)> starts = [];
        while (starts.Count < Restarts)
        {
            cancellation.ThrowIfCancellationRequested();
            starts.Add((await TimeStartAsync(plain), await TimeStartAsync(server)));
        }

        return new RealmCosts(
            realms.Count, before, after, Median(visits), Median(starts.Select(start => start.Without)), Median(starts.Select(s => s.With)));
    }

    /// <summary>Opens the page, registers and signs in. Gives the seconds to the page, which include the realm's first start.</summary>
    private static async Task<double> VisitAsync(ApiClient api, string origin)
    {
        var clock = Stopwatch.StartNew();
        (await api.GetAsync("/")).Is(200);
        var seconds = clock.Elapsed.TotalSeconds;
        foreach (var path in (string[])["/client.js", "/branding/theme.css", "/locales/en.json"])
        {
            (await api.GetAsync(path)).Is(200);
        }

        var person = new Person(api, origin: origin);
        (await person.RegisterAsync()).Is(201);
        (await (await person.LogInWithCookieAsync()).GetAsync("/v1/me")).Is(200);
        return seconds;
    }

    private static async Task<double> TimeStartAsync(Installation server)
    {
        var elapsed = await server.StartAsync();
        await server.StopAsync();
        return elapsed.TotalSeconds;
    }

    private static double Median(IEnumerable<double> values)
    {
        List<double> sorted = [.. values.Order()];
        return sorted[sorted.Count / 2];
    }
}
