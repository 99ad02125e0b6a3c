using PasskeyServer.Benchmark.Page;
using PasskeyServer.Benchmark.Reports;
using PasskeyServer.Benchmark.Subjects;

namespace PasskeyServer.Benchmark;

/// <summary>Goes through the parts of a plan. Each server gets a new database.</summary>
internal sealed class Benchmarks(Plan plan, Results results, CancellationToken cancellation)
{
    private const int SmallDatabase = 10_000;
    private const int Restarts = 5;

    public async Task RunAsync()
    {
        await using (var comparison = new Comparison(plan, results, cancellation))
        {
            await comparison.RunAsync();
        }

        foreach (var (part, subject) in new[] { (Plan.ScaleSqlite, Subject.OursSqlite), (Plan.ScalePostgres, Subject.OursPostgres) })
        {
            if (plan.Includes(part))
            {
                results.Scales.Add(await SeededAsync(subject, SmallDatabase));
                results.Scales.Add(await SeededAsync(subject, plan.Large));
            }
        }

        if (plan.Includes(Plan.Start))
        {
            await TimeStartsAsync(Subject.OursSqlite);
            await TimeStartsAsync(Subject.OursPostgres);
        }

        if (plan.Includes(Plan.Upgrade))
        {
            results.Upgrades.Add(await UpgradeTrial.MeasureAsync(Subject.OursSqlite, plan, cancellation));
            results.Upgrades.Add(await UpgradeTrial.MeasureAsync(Subject.OursPostgres, plan, cancellation));
        }

        if (plan.Includes(Plan.Realms))
        {
            results.Realms.Add(await RealmTrial.MeasureAsync(plan, cancellation));
        }

        foreach (var webhooks in Subject.All.Where(subject => subject.IsOurs).Select(ours => new WebhookTrial(ours, plan, cancellation)))
        {
            results.Subscribers.AddRange(plan.Includes(Plan.Webhooks) ? await webhooks.MeasureCostAsync() : []);
            results.Drains.AddRange(plan.Includes(Plan.Drain) ? [await webhooks.MeasureDrainAsync()] : []);
        }

        foreach (var subject in Subject.All.Where(subject => subject.IsOurs))
        {
            if (plan.Includes(subject.OnPostgres ? Plan.BackgroundPostgres : Plan.BackgroundSqlite))
            {
                await using var trial = new BackgroundTrial(subject, plan, cancellation);
                results.BackgroundJobs.AddRange(await trial.MeasureAsync());
            }
        }

        if (plan.Includes(Plan.Page))
        {
            Console.Error.WriteLine("The page on a slow phone");
            results.Pages.Add(await PageBenchmark.RunAsync(cancellation));
        }
    }

    private async Task<Scale> SeededAsync(Subject subject, int passkeys)
    {
        Console.Error.WriteLine($"{subject.Title}: sign-ins among {passkeys:N0} passkeys");
        await using var server = new Installation();
        await server.InstallAsync(subject, plan.Tuning);
        await server.StartAsync();
        await server.StopAsync();
        var trial = new Trial(plan, server, await new Population(plan, server, cancellation).SeedAsync(passkeys), cancellation);
        await server.StartAsync();
        trial.WarmUp();
        var rounds = Enumerable.Range(0, plan.Rounds).Select(_ => trial.Measure()).ToList();
        trial.EnsureCheatsAreRefused();
        return new Scale(subject, passkeys, rounds);
    }

    private async Task TimeStartsAsync(Subject subject)
    {
        Console.Error.WriteLine($"{subject.Title}: start to ready");
        await using var server = new Installation();
        await server.InstallAsync(subject, plan.Tuning);
        var seconds = new List<double>();
        while (seconds.Count < 1 + Restarts)
        {
            cancellation.ThrowIfCancellationRequested();
            seconds.Add((await server.StartAsync()).TotalSeconds);
            await server.StopAsync();
        }

        results.Starts.Add(new Start(subject, seconds[0], new Spread(seconds.Skip(1))));
    }
}
