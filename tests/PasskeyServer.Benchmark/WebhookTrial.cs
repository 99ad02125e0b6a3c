using System.Diagnostics;
using System.Globalization;
using PasskeyServer.Benchmark.Reports;
using PasskeyServer.Benchmark.Subjects;
using PasskeyServer.Contracts;
using PasskeyServer.Storage;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Benchmark;

/// <summary>Measures what a subscriber to all events costs sign-ins, and how a backlog drains. The receiver runs in the driver.</summary>
internal sealed class WebhookTrial(Subject subject, Plan plan, CancellationToken cancellation)
{
    private const int SeedBatch = 1_000;

    private static readonly TimeSpan[] s_answerTimes = [TimeSpan.FromMilliseconds(10), TimeSpan.Zero];

    /// <summary>Each round measures with no webhook and then with each receiver, so that a drifting machine moves both sides.</summary>
    public async Task<List<Subscriber>> MeasureCostAsync()
    {
        Console.Error.WriteLine($"{subject.Title}: sign-ins beside a webhook");
        await using var server = new Installation();
        await server.InstallAsync(subject, plan.Tuning);
        await server.StartAsync();
        var trial = new Trial(plan, server, new Population(plan, server, cancellation).SigningIn(), cancellation);
        await SubscribedAsync(server, TimeSpan.Zero, trial.WarmUp);

        var subscribers = s_answerTimes.Select(time => new Subscriber(subject, time, [])).ToList();
        for (var round = 0; round < plan.Rounds; round++)
        {
            var alone = trial.Measure();
            foreach (var subscriber in subscribers)
            {
                Measurement? beside = null;
                var backlog = await SubscribedAsync(server, subscriber.AnswerTime, () => beside = trial.Measure());
                subscriber.Rounds.Add((alone, beside!, backlog));
            }
        }

        trial.EnsureCheatsAreRefused();
        return subscribers;
    }

    public async Task<Drain> MeasureDrainAsync()
    {
        Console.Error.WriteLine($"{subject.Title}: a backlog of {plan.Backlog:N0}");
        await using var server = new Installation();
        await using var receiver = await Receiver.StartedAsync();
        await server.InstallAsync(subject, plan.Tuning);
        await server.StartAsync();
        await receiver.SubscribeAsync(AdminOf(server));
        await server.StopAsync();
        await SeedAsync(server);

        await server.StartAsync();
        var (clock, got, earlyPeak) = (new Stopwatch(), 0, 0.0);
        while (got < plan.Backlog)
        {
            await ArrivalAsync(receiver);
            clock.Start();
            foreach (var posted in receiver.Take())
            {
                // A server that skipped events would be quick too.
                if (posted.Detail != (got++).ToString(CultureInfo.InvariantCulture))
                {
                    throw new IOException($"Event {posted.Detail} came in place of {got - 1}.");
                }

                earlyPeak = got == Math.Max(1, plan.Backlog / 10) ? server.PeakMegabytes : earlyPeak;
            }
        }

        return new Drain(subject, plan.Backlog, clock.Elapsed.TotalSeconds, earlyPeak, server.PeakMegabytes);
    }

    private static ApiClient AdminOf(Installation server) => new ApiClient(server.Url).WithBearer(Subject.AdminKey);

    /// <summary>Runs a load while a webhook is being delivered to, and gives the backlog that it left.</summary>
    private async Task<long> SubscribedAsync(Installation server, TimeSpan answerTime, Action load)
    {
        await using var receiver = await Receiver.StartedAsync();
        var (admin, hook) = (AdminOf(server), await receiver.SubscribeAsync(AdminOf(server)));

        // A server with no webhook looks for one only now and then.
        (await admin.PostAsync($"{hook.Path()}/secrets")).Is(201);
        await ArrivalAsync(receiver);
        receiver.Answer = async (_, _) =>
        {
            receiver.All.Clear();
            await Task.Delay(answerTime, cancellation);
            return 204;
        };
        load();

        var status = await admin.ReadAsync(hook);
        (await admin.DeleteAsync(hook.Path())).Is(204);
        return status.LastFailure is { } failure ? throw new IOException($"A delivery failed. {failure.Cause}") : status.Backlog;
    }

    private async Task ArrivalAsync(Receiver receiver)
    {
        for (var waited = Stopwatch.StartNew(); receiver.All.IsEmpty; await Task.Delay(50, cancellation))
        {
            if (waited.Elapsed > TimeSpan.FromMinutes(1))
            {
                throw new IOException("The webhook delivered nothing for a minute.");
            }
        }
    }

    private async Task SeedAsync(Installation server)
    {
        using var database = server.OpenDatabase();
        var events = Enumerable.Range(0, plan.Backlog).Select(number => new EventRow
        {
            Time = DateTime.UtcNow,
            Type = EventTypes.SignedIn,
            Actor = "user",
            Outcome = "success",
            UserId = Guid.NewGuid(),
            Detail = number.ToString(CultureInfo.InvariantCulture),
        });
        foreach (var batch in events.Chunk(SeedBatch))
        {
            await database.InsertAsync(batch);
        }
    }
}
