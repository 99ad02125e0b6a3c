using System.Diagnostics;
using PasskeyServer.Benchmark.Driver;
using PasskeyServer.Benchmark.Reports;
using PasskeyServer.Benchmark.Subjects;

namespace PasskeyServer.Benchmark;

/// <summary>Puts one running server under load.</summary>
internal sealed class Trial(Plan plan, Installation server, CancellationToken cancellation)
{
    // An account leaves the queue while a client uses it, so its counter arrives in order.
    private readonly Queue<Member> _idle = new();
    private int _made;

    public void Register(int count)
    {
        var tally = Run(new RegistrationCeremony(server.Port), TimeSpan.FromMinutes(30), () => _made < count ? new(_made++) : null);
        if (tally.FirstFailure is { } failure)
        {
            throw new IOException($"{tally.Failures} of {count} registrations failed. The first: {failure}");
        }
    }

    public async Task SeedAsync(int count)
    {
        var accounts = Enumerable.Range(0, count).Select(_ => new Member(_made++)).ToArray();
        using var database = server.OpenDatabase();
        await Seeder.SeedAsync(database, accounts);
        new Random(1).Shuffle(accounts);
        Array.ForEach(accounts, _idle.Enqueue);
    }

    public Measurement MeasureSignIns()
    {
        var ceremony = new SignInCeremony(server.Port, plan.Named);
        var measurement = Measure(ceremony, _idle.Dequeue);

        // A server that skipped the signature or never stored the counter would be quick too.
        var (replayed, forged) = (TakeUsed(), TakeUsed());
        replayed.Counter = 0;
        forged.Key = forged.Key == KeyPair.For(0) ? KeyPair.For(1) : KeyPair.For(0);
        var cheats = new Queue<Member>([replayed, forged]);
        var tally = Crowd.Run(server.Port, 1, ceremony, TimeSpan.MaxValue, () => cheats.TryDequeue(out var next) ? next : null, _ => { });
        return tally.Failures == 2 ? measurement : throw new IOException("The server accepted an old counter or a wrong signature.");
    }

    public Measurement MeasureRegistrations()
    {
        KeyPair.MakeAll();
        return Measure(new RegistrationCeremony(server.Port), () => new Member(_made++));
    }

    private Member TakeUsed()
    {
        var account = _idle.Dequeue();
        while (account.Counter == 0)
        {
            account = _idle.Dequeue();
        }

        return account;
    }

    private Measurement Measure(Ceremony ceremony, Func<Member?> take)
    {
        var warmUp = Run(ceremony, plan.WarmUp, take);
        Console.Error.WriteLine($"  measuring process {server.ProcessId} for {plan.Duration.TotalSeconds} s");
        using var beside = plan.During is null
            ? null
            : Process.Start(new ProcessStartInfo("sh", ["-c", plan.During]) { Environment = { ["SERVER_PID"] = $"{server.ProcessId}" } });

        var before = (Database: server.DatabaseCpu, Server: server.ServerCpu, Driver: Environment.CpuUsage.TotalTime);
        var tally = Run(ceremony, plan.Duration, take);
        var (driver, own, database) =
            (Environment.CpuUsage.TotalTime - before.Driver, server.ServerCpu - before.Server, server.DatabaseCpu - before.Database);
        var (peak, count) = (server.PeakMegabytes, tally.Latencies.Count);
        beside?.WaitForExit(TimeSpan.FromMinutes(5));

        if ((warmUp.FirstFailure ?? tally.FirstFailure) is { } failure)
        {
            Console.Error.WriteLine($"  the first failure: {failure}");
        }

        tally.Latencies.Sort();
        return count == 0 ? throw new IOException("No ceremony succeeded.") : new Measurement(
            PerSecond: tally.InTime / plan.Duration.TotalSeconds,
            P50: tally.Latencies[count / 2],
            P99: tally.Latencies[(int)(count * 0.99)],
            ServerCpu: own.TotalMicroseconds / count,
            DatabaseCpu: database?.TotalMicroseconds / count,
            DriverCpu: driver.TotalMicroseconds / count,
            PeakMegabytes: peak,
            Failures: warmUp.Failures + tally.Failures);
    }

    private Tally Run(Ceremony ceremony, TimeSpan duration, Func<Member?> take)
    {
        var tally = Crowd.Run(
            server.Port, plan.Clients, ceremony, duration, () => cancellation.IsCancellationRequested ? null : take(), _idle.Enqueue);
        cancellation.ThrowIfCancellationRequested();
        return tally;
    }
}
