using PasskeyServer.Benchmark.Reports;
using PasskeyServer.Benchmark.Subjects;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Benchmark;

/// <summary>Measures the subjects in turn, round after round. All stay up and warm, and one at a time is under load.</summary>
internal sealed class Comparison(Plan plan, Results results, CancellationToken cancellation) : IAsyncDisposable
{
    private readonly List<Installation> _servers = [];

    public async Task RunAsync()
    {
        var subjects = plan.Subjects.Where(subject => plan.Workloads.Any(workload => workload.RunsOn(subject))).ToList();
        foreach (var baseline in subjects.Select(subject => subject.Baseline).OfType<string>().Distinct())
        {
            Console.Error.WriteLine($"Building the {baseline} baseline.");
            (await Machine.RunAsync(Path.Combine(Repository.Root, "tests/baselines/build"), baseline)).EnsureSuccess();
        }

        List<(Workload Workload, Subject Subject, Trial Trial)> turns = [];
        foreach (var subject in subjects)
        {
            var server = await StartAsync(subject);
            var people = new Population(plan, server, cancellation);
            foreach (var workload in plan.Workloads.Where(workload => workload.RunsOn(subject)))
            {
                Console.Error.WriteLine($"Warming up: {workload.Name} on {subject.Name}");
                var trial = new Trial(plan, server, await workload.PrepareAsync(people), cancellation);
                trial.WarmUp();
                turns.Add((workload, subject, trial));
            }
        }

        // Otherwise the first round's commits would queue behind what the builds and the warm-up left for the disk.
        (await Machine.RunAsync("sync")).EnsureSuccess();
        for (var round = 1; round <= plan.Rounds; round++)
        {
            // Every other round runs backwards, so that a machine which is slowing down does not always favour one subject.
            var order = turns.OrderBy(turn => Array.IndexOf(Workload.All, turn.Workload));
            foreach (var (workload, subject, trial) in round % 2 == 1 ? order : order.Reverse())
            {
                var measurement = trial.Measure();
                results.Loads.Add(new Turn(workload, subject, measurement));
                Console.Error.WriteLine($"Round {round}: {workload.Name} on {subject.Name}, "
                    + $"{measurement.PerSecond:N0} a second at {measurement.ServerCpu:N0} µs");
            }
        }

        turns.FindAll(turn => turn.Workload == Workload.SignIns).ForEach(turn => turn.Trial.EnsureCheatsAreRefused());
    }

    public async ValueTask DisposeAsync()
    {
        foreach (var server in _servers)
        {
            await server.DisposeAsync();
        }
    }

    private async Task<Installation> StartAsync(Subject subject)
    {
        var server = new Installation();
        _servers.Add(server);
        await server.InstallAsync(subject, plan.Tuning);
        await server.StartAsync();
        return server;
    }
}
