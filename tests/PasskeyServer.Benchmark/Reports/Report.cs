using System.Runtime.InteropServices;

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
            + $"{RuntimeInformation.OSDescription}, {RuntimeInformation.FrameworkDescription}.");
        Console.WriteLine($"{plan.Clients} clients, {plan.Duration.TotalSeconds} s after a warm-up of {plan.WarmUp.TotalSeconds} s, "
            + (plan.Named ? "with a username." : "with no username."));
        Console.WriteLine($"The floor is {floor.Total:0} µs: {floor.Verify:0} to verify and {floor.Sign:0} to sign.");

        PrintMeasurements("Sign-ins", results.SignIns.Select(entry => (entry.Key.Title, entry.Value)));
        PrintMeasurements("Registrations", results.Registrations.Select(entry => (entry.Key.Title, entry.Value)));
        PrintMeasurements("Sign-ins by size", results.Scales.SelectMany(scale => new[]
        {
            ($"{scale.FewPasskeys:N0} passkeys, {scale.Subject.DatabaseName}", scale.Few),
            ($"{scale.ManyPasskeys:N0} passkeys, {scale.Subject.DatabaseName}", scale.Many),
        }));
        PrintTable(["Upgrade", "Passkeys", "Migrations", "Seconds", "With none to apply"], results.Upgrades.Select(upgrade => new[]
        {
            upgrade.Subject.DatabaseName, $"{upgrade.Passkeys:N0}", $"{upgrade.Migrations}",
            $"{upgrade.Seconds:N1}", $"{upgrade.IdleSeconds:N1}",
        }));
        PrintTable(["The page on a slow phone", "Median"], results.Pages.SelectMany(page => new string[][]
        {
            ["Empty cache: first paint", $"{page.FirstPaintMs:N0} ms"],
            ["Empty cache: a press reaches the authenticator", $"{page.PromptMs:N0} ms"],
            ["Warm cache: the account shows its passkeys", $"{page.AccountMs:N0} ms"],
            ["Warm cache: a bare Blazor app shows its button", $"{page.BareBlazorMs:N0} ms"],
        }));
        PrintTable(["Target", "Measured", "Must reach", "Goal"], Targets.Of(results).Select(target => target.Row));
    }

    private static void PrintMeasurements(string title, IEnumerable<(string Name, Measurement Result)> rows) => PrintTable(
        [title, "A second", "p50 ms", "p99 ms", "Server µs", "Database µs", "Driver µs", "Peak MB", "Failures"],
        rows.Select(row => Cells(row.Name, row.Result)));

    private static string[] Cells(string name, Measurement m) =>
    [
        name, $"{m.PerSecond:N0}", $"{m.P50:N1}", $"{m.P99:N1}",
        $"{m.ServerCpu:N0}", $"{m.DatabaseCpu:N0}", $"{m.DriverCpu:N0}", $"{m.PeakMegabytes:N0}", $"{m.Failures:N0}",
    ];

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
