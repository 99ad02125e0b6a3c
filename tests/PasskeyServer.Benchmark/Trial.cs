using System.Diagnostics;
using PasskeyServer.Benchmark.Driver;
using PasskeyServer.Benchmark.Reports;
using PasskeyServer.Benchmark.Subjects;

namespace PasskeyServer.Benchmark;

/// <summary>Puts one running server under one load.</summary>
internal sealed class Trial(Plan plan, Installation server, Load load, CancellationToken cancellation)
{
    private const int MostFurtherSeconds = 10;

    // Passkey Server has .NET recompile a method after 1,000 calls. Profile-guided recompilation would take as many again.
    private const int LeastPasses = 2_500;

    private static readonly TimeSpan s_second = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan s_hardlyCompiling = TimeSpan.FromMilliseconds(30);

    private int _failures;

    /// <summary>Goes on past the plan's time for as long as the hot code may still be recompiled.</summary>
    public void WarmUp()
    {
        var passes = Run(plan.WarmUp - s_second).Latencies.Count;
        for (var spell = 0; spell < MostFurtherSeconds; spell++)
        {
            var before = server.CompilerCpu;
            passes += Run(s_second).Latencies.Count;
            if (passes >= LeastPasses && server.CompilerCpu - before < s_hardlyCompiling)
            {
                return;
            }
        }
    }

    public Measurement Measure()
    {
        using var beside = plan.During is null
            ? null
            : Process.Start(new ProcessStartInfo("sh", ["-c", plan.During]) { Environment = { ["SERVER_PID"] = $"{server.ProcessId}" } });

        var before = (Database: server.DatabaseCpu, Server: server.ServerCpu, Driver: Environment.CpuUsage.TotalTime);
        var tally = Run(plan.Duration);
        var (driver, own, database) =
            (Environment.CpuUsage.TotalTime - before.Driver, server.ServerCpu - before.Server, server.DatabaseCpu - before.Database);
        var (peak, count) = (server.PeakMegabytes, tally.Latencies.Count);
        beside?.WaitForExit(TimeSpan.FromMinutes(5));

        (var failures, _failures) = (_failures, 0);
        tally.Latencies.Sort();
        return count == 0 ? throw new IOException("Nothing succeeded.") : new Measurement(
            PerSecond: tally.InTime / plan.Duration.TotalSeconds,
            P50: tally.Latencies[count / 2],
            P99: tally.Latencies[(int)(count * 0.99)],
            ServerCpu: own.TotalMicroseconds / count,
            DatabaseCpu: database?.TotalMicroseconds / count,
            DriverCpu: driver.TotalMicroseconds / count,
            PeakMegabytes: peak,
            Failures: failures);
    }

    /// <summary>For sign-ins: a server that skipped the signature or never stored the counter would be quick too.</summary>
    public void EnsureCheatsAreRefused()
    {
        var cheats = new Queue<Member>(load.Idle.TakeLast(2));
        var (replayed, forged) = (cheats.First(), cheats.Last());
        replayed.Counter = 0;
        forged.Key = forged.Key == KeyPair.For(0) ? KeyPair.For(1) : KeyPair.For(0);
        var tally = Crowd.Run(server.Port, 1, load.Flow, TimeSpan.MaxValue, () => cheats.TryDequeue(out var next) ? next : null, _ => { });
        if (tally.Failures.Count != 2 || !tally.Failures.TrueForAll(answer => answer.StartsWith("HTTP/1.1 4", StringComparison.Ordinal)))
        {
            throw new IOException($"{server.Subject.Name} did not refuse an old counter and a wrong signature.");
        }
    }

    private Tally Run(TimeSpan duration)
    {
        var take = load.Newcomer ?? load.Idle.Dequeue;
        Action<Member> giveBack = load.Newcomer is null ? load.Idle.Enqueue : _ => { };
        var tally = Crowd.Run(
            server.Port, plan.Clients, load.Flow, duration, () => cancellation.IsCancellationRequested ? null : take(), giveBack);
        cancellation.ThrowIfCancellationRequested();
        if (_failures == 0 && tally.Failures is [var failure, ..])
        {
            Console.Error.WriteLine($"A wrong answer from {server.Subject.Name}:\n{failure}");
        }

        _failures += tally.Failures.Count;
        return tally;
    }
}
