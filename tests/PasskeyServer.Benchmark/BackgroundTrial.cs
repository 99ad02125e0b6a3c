using System.Diagnostics;
using Microsoft.EntityFrameworkCore;
using PasskeyServer.Benchmark.Driver;
using PasskeyServer.Benchmark.Reports;
using PasskeyServer.Benchmark.Subjects;
using PasskeyServer.Contracts;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Benchmark;

/// <summary>Finds the slowest sign-in while the server, or a command beside it, deletes a great many rows.</summary>
internal sealed class BackgroundTrial(Subject subject, Plan plan, CancellationToken cancellation) : IAsyncDisposable
{
    private const int Webhooks = 10;

    // The first sweep comes a minute after the start, which leaves time to warm up and to measure with no job.
    private static readonly TimeSpan s_beforeFirstSweep = TimeSpan.FromSeconds(59);

    private static readonly HttpClient s_patient = new(new SocketsHttpHandler { UseProxy = false }) { Timeout = TimeSpan.FromHours(1) };

    private readonly Installation _server = new();
    private readonly List<BackgroundJobCost> _costs = [];
    private Load _load = null!;

    private ApiClient Admin => new ApiClient(_server.Url) { Http = s_patient }.WithBearer(Subject.AdminKey);

    public async Task<List<BackgroundJobCost>> MeasureAsync()
    {
        Console.Error.WriteLine($"{subject.Title}: sign-ins beside background work on {plan.Rows:N0} rows");
        await PrepareAsync();
        var untilSweep = Task.Delay(s_beforeFirstSweep, cancellation);
        await _server.StartAsync();
        using var database = _server.OpenDatabase();

        new Trial(plan, _server, _load, cancellation).WarmUp();
        await MeasureAsync("nothing", () => untilSweep);
        await MeasureAsync($"a sweep of {plan.Rows:N0} events, with {Webhooks} webhooks", async () =>
        {
            while (await database.ReadAsync(db => db.Events.AnyAsync(e => e.Type == BackgroundSeeder.OldEventType)))
            {
                await Task.Delay(500, cancellation);
            }
        });
        var hooks = (await Admin.GetAsync("/v1/admin/webhooks")).As<Page<Webhook>>().Items;
        Ensure(hooks.Count(hook => hook.Expired == plan.Rows) == Webhooks, "The sweep did not count what each webhook lost.");

        var app = $"deleting an app with {plan.Rows:N0} grants";
        await MeasureAsync(app, async () => (await Admin.DeleteAsync("/v1/admin/apps/by-api")).Is(204));
        await MeasureAsync($"{app}, by a command", () => _server.RunBesideAsync(["apps", "delete", "by-command"], cancellation));
        await MeasureAsync(
            $"deleting a group with {plan.Rows:N0} members, to which an app is limited",
            async () => (await Admin.DeleteAsync("/v1/admin/groups/staff")).Is(204));

        // Work that was skipped would hold up nobody either.
        Ensure(!await database.ReadAsync(async db => await db.Grants.AnyAsync() || await db.Memberships.AnyAsync()), "Rows were left.");
        return _costs;
    }

    public ValueTask DisposeAsync() => _server.DisposeAsync();

    private static void Ensure(bool condition, string fault)
    {
        if (!condition)
        {
            throw new IOException(fault);
        }
    }

    private async Task PrepareAsync()
    {
        await _server.InstallAsync(subject, plan.Tuning);
        await _server.StartAsync();
        for (var i = 0; i < Webhooks; i++)
        {
            // Paused, so that every event that expires is counted against each of them. Nothing listens at that port.
            var request = new WebhookRequest($"http://127.0.0.1:{Machine.FreePort()}/", [BackgroundSeeder.OldEventType]);
            var hook = (await Admin.PostAsync("/v1/admin/webhooks", request)).As<Webhook>(201);
            (await Admin.PatchAsync(hook.Path(), new UpdateWebhookRequest(Paused: true))).Is(200);
        }

        (await Admin.PutAsync("/v1/admin/groups/staff", new { })).Is(201);
        string[] apps = ["by-api", "by-command", "limited"];
        foreach (var id in apps)
        {
            (await Admin.PutAsync($"/v1/admin/apps/{id}", TestApp.Usual with { Groups = id == "limited" ? ["staff"] : [] })).Is(201);
        }

        await _server.StopAsync();
        _load = await new Population(plan, _server, cancellation).SeedAsync(plan.Rows);
        using var database = _server.OpenDatabase();
        await BackgroundSeeder.SeedAsync(database, "staff", apps);
    }

    private async Task MeasureAsync(string name, Func<Task> job)
    {
        var (clock, running) = (Stopwatch.StartNew(), Task.Run(job));
        Member? Next() => running.IsCompleted || cancellation.IsCancellationRequested ? null : _load.Idle.Dequeue();
        var tally = await Task.Factory.StartNew(
            () => Crowd.Run(_server.Port, plan.Clients, _load.Flow, TimeSpan.MaxValue, Next, _load.Idle.Enqueue),
            cancellation,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default);
        await running.WaitAsync(cancellation);

        Ensure(tally.Failures is [], $"{tally.Failures.Count} sign-ins failed beside {name}. The first: {tally.Failures.FirstOrDefault()}");
        Ensure(tally.Latencies is not [], $"No sign-in was made beside {name}.");
        var (latencies, seconds) = (tally.Latencies.Order().ToList(), clock.Elapsed.TotalSeconds);
        _costs.Add(new(subject, name, seconds, latencies.Count / seconds, latencies[(int)(latencies.Count * 0.99)], latencies[^1]));
    }
}
