using System.Runtime.InteropServices;
using System.Security.Cryptography;
using PasskeyServer.Benchmark.Subjects;

namespace PasskeyServer.Benchmark.Reports;

/// <summary>Prints the results as Markdown that also reads well in a terminal.</summary>
internal static class Report
{
    public static void Print(Plan plan, Results results)
    {
        var floor = results.Floor;
        var processor = File.ReadLines("/proc/cpuinfo").FirstOrDefault(line => line.StartsWith("model name", StringComparison.Ordinal));
        Console.WriteLine();
        Console.WriteLine($"{Environment.ProcessorCount} cores ({processor?.Split(": ")[^1] ?? $"{RuntimeInformation.OSArchitecture}"}), "
            + $"{RuntimeInformation.OSDescription}, {RuntimeInformation.FrameworkDescription}, OpenSSL {OpenSslVersion()}.");
        Console.WriteLine($"{plan.Clients} clients, {plan.Rounds} × {plan.Duration.TotalSeconds} s after a warm-up, "
            + (plan.Named ? "with a username." : "with no username."));
        Console.WriteLine($"The floor is {floor.Total:0} µs: {floor.Verify:0} to verify and {floor.Sign:0} to sign.");

        PrintTable(["Ratio", "Median", "Range"], Ratios.Of(results).Select(row => new[]
        {
            row.Name, $"{row.Ratio.Median:N2}×", row.Ratio.Range("N2"),
        }));
        foreach (var workload in Workload.All)
        {
            PrintMeasurements(workload.Title, Subject.All.Select(subject => (subject.Title, results.Of(workload, subject))));
        }

        PrintTable(["Memory after all its paths", "Peak MB"], results.Loads.GroupBy(turn => turn.Subject).Select(turns => new[]
        {
            turns.Key.Title, $"{turns.Max(turn => turn.Result.PeakMegabytes):N0}",
        }));
        PrintTable(["Start to ready", "First start", "Later starts", "Range"], results.Starts.Select(start => new[]
        {
            start.Subject.DatabaseName, $"{start.First:N2} s", $"{start.Later.Median:N2} s", start.Later.Range("N2"),
        }));
        PrintMeasurements("Sign-ins by size", results.Scales.Select(scale =>
            ($"{scale.Passkeys:N0} passkeys, {scale.Subject.DatabaseName}", scale.Rounds)));
        PrintTable(["Upgrade", "Passkeys", "Migrations", "Seconds", "With none to apply"], results.Upgrades.Select(upgrade => new[]
        {
            upgrade.Subject.DatabaseName, $"{upgrade.Passkeys:N0}", $"{upgrade.Migrations}",
            $"{upgrade.Seconds:N1}", $"{upgrade.IdleSeconds:N1}",
        }));
        PrintTable(["Realms on SQLite", "Measured"], results.Realms.SelectMany(realms => new string[][]
        {
            ["Memory with the default realm alone in use", $"{realms.Before:N0} MB"],
            [$"Memory after a sign-in in each of {realms.Count:N0} realms", $"{realms.After:N0} MB"],
            ["Memory for each realm", $"{realms.MegabytesEach:N1} MB"],
            ["A new realm's first answer", $"{realms.FirstAnswer:N2} s"],
            ["Start to ready without realms", $"{realms.StartWithout:N2} s"],
            [$"Start to ready with {realms.Count:N0} realms", $"{realms.StartWith:N2} s"],
        }));
        PrintTable(["Sign-ins a second", "No webhook", "With one", "Ratio", "Range", "Backlog"], results.Subscribers.Select(Cells));
        PrintTable(["Draining", "Events", "Seconds", "Peak MB after a tenth", "Peak MB"], results.Drains.Select(drain => new[]
        {
            drain.Subject.DatabaseName, $"{drain.Events:N0}", $"{drain.Seconds:N1}", $"{drain.EarlyPeak:N0}", $"{drain.Peak:N0}",
        }));
        PrintTable(["Sign-ins beside", "Seconds", "A second", "p99 ms", "Slowest ms"], results.BackgroundJobs.Select(job => new[]
        {
            $"{job.Subject.DatabaseName}: {job.Job}", $"{job.Seconds:N0}", $"{job.PerSecond:N0}", $"{job.P99:N0}", $"{job.Slowest:N0}",
        }));
        PrintTable(["The page on a slow phone", "Median"], results.Pages.SelectMany(page => new string[][]
        {
            ["Empty cache: first paint", $"{page.FirstPaintMs:N0} ms"],
            ["Empty cache: a press reaches the authenticator", $"{page.PromptMs:N0} ms"],
            ["Empty cache: downloaded by then", $"{page.BytesToPrompt / 1000:N0} KB"],
            ["Warm cache: the account shows its passkeys", $"{page.AccountMs:N0} ms"],
            ["Warm cache: a bare Blazor app shows its button", $"{page.BareBlazorMs:N0} ms"],
        }));
    }

    // The .NET subjects inherit the driver's library path. The number is laid out as 0xMNN00PP0.
    private static string OpenSslVersion() => OperatingSystem.IsLinux() && SafeEvpPKeyHandle.OpenSslVersion is var number
        ? $"{number >> 28}.{(number >> 20) & 0xFF}.{(number >> 4) & 0xFF}"
        : "unknown";

    private static void PrintMeasurements(string title, IEnumerable<(string Name, List<Measurement> Rounds)> rows) => PrintTable(
        [title, "A second", "Range", "p50 ms", "p99 ms", "Server µs", "Database µs", "Driver µs", "Failures"],
        rows.Where(row => row.Rounds.Count > 0).Select(row => Cells(row.Name, row.Rounds)));

    private static string[] Cells(string name, List<Measurement> rounds)
    {
        var rate = new Spread(rounds.Select(m => m.PerSecond));
        return
        [
            name, $"{rate.Median:N0}", rate.Range("N0"), $"{Median(m => m.P50):N1}", $"{Median(m => m.P99):N1}",
            $"{Median(m => m.ServerCpu):N0}", rounds[0].DatabaseCpu is null ? "" : $"{Median(m => m.DatabaseCpu!.Value):N0}",
            $"{Median(m => m.DriverCpu):N0}", $"{rounds.Sum(m => m.Failures):N0}",
        ];

        double Median(Func<Measurement, double> figure) => new Spread(rounds.Select(figure)).Median;
    }

    private static string[] Cells(Subscriber subscriber)
    {
        var rounds = subscriber.Rounds;
        var ratio = new Spread(rounds.Select(round => round.Beside.PerSecond / round.Alone.PerSecond));
        return
        [
            $"{subscriber.Subject.DatabaseName}, a receiver that takes {subscriber.AnswerTime.TotalMilliseconds} ms",
            $"{new Spread(rounds.Select(round => round.Alone.PerSecond)).Median:N0}",
            $"{new Spread(rounds.Select(round => round.Beside.PerSecond)).Median:N0}",
            $"{ratio.Median:N2}×", ratio.Range("N2"), $"{new Spread(rounds.Select(round => (double)round.Backlog)).Median:N0}",
        ];
    }

    private static void PrintTable(string[] heading, IEnumerable<string[]> body)
    {
        List<string[]> rows = [heading, .. body];
        if (rows.Count == 1)
        {
            return;
        }

        var widths = heading.Select((_, column) => rows.Max(row => row[column].Length)).ToList();
        rows.Insert(1, [.. widths.Select((width, column) => new string('-', width - 1) + (column == 0 ? "-" : ":"))]);
        Console.WriteLine();
        foreach (var row in rows)
        {
            var cells = row.Select((cell, column) => column == 0 ? cell.PadRight(widths[column]) : cell.PadLeft(widths[column]));
            Console.WriteLine($"| {string.Join(" | ", cells)} |");
        }
    }
}
