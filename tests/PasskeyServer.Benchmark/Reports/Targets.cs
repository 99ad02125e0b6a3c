using PasskeyServer.Benchmark.Subjects;

namespace PasskeyServer.Benchmark.Reports;

/// <param name="Unit">What follows a number, such as <c>×</c>.</param>
/// <param name="Goal">What to keep going toward, once <paramref name="Required"/> is reached.</param>
internal sealed record Target(string Name, double Value, string Unit, bool HigherIsBetter, double? Required, double? Goal)
{
    public string[] Row => [Name, Show(Value), Judge(Required), Judge(Goal)];

    private string Show(double number) => (number < 20 ? $"{number:0.##}" : $"{number:0}") + Unit;

    private string Judge(double? bound) => bound is { } limit
        ? $"{(HigherIsBetter ? "≥" : "≤")} {Show(limit)}: {((HigherIsBetter ? Value >= limit : Value <= limit) ? "met" : "MISSED")}"
        : "";
}

/// <summary>The project's speed targets. One is listed only if this run measured all that it compares.</summary>
internal static class Targets
{
    public static IEnumerable<Target> Of(Results results) =>
    [
        .. Rate(results, Subject.OursSqlite, Subject.IdentitySqlite, 5, 10),
        .. Rate(results, Subject.OursSqlite, Subject.NodeSqlite, 2.5, 5),
        .. Rate(results, Subject.OursPostgres, Subject.IdentityPostgres, 2, 4),
        .. results.SignIns.Keys.Where(subject => subject.Baseline is null).SelectMany(ours => Costs(results, ours)),
        .. results.Scales.Select(scale => new Target(
            $"Rate with {scale.ManyPasskeys:N0} passkeys, against {scale.FewPasskeys:N0}, {scale.Subject.DatabaseName}",
            100 * scale.Many.PerSecond / scale.Few.PerSecond, "%", HigherIsBetter: true, 80, 95)),
        .. results.OfPasskeyServer.OrderByDescending(measurement => measurement.PeakMegabytes).Take(1).Select(largest =>
            new Target("Peak memory under load", largest.PeakMegabytes, " MB", HigherIsBetter: false, 200, 100)),
        .. results.Starts.SelectMany(start => new Target[]
        {
            new($"Start to ready, {start.Subject.DatabaseName}", start.Later, " s", HigherIsBetter: false, 2, 0.5),
            new($"First start to ready, {start.Subject.DatabaseName}", start.First, " s", HigherIsBetter: false, 2, 0.5),
        }),
        .. results.Pages.SelectMany(page => new Target[]
        {
            new("Time to the prompt", page.PromptMs / 1000, " s", HigherIsBetter: false, 2, null),
            new("Time to the prompt, against the first paint", page.PromptMs / page.FirstPaintMs, "×", HigherIsBetter: false, 2.5, null),
            new("Download before the prompt", page.BytesToPrompt / 1000, " KB", HigherIsBetter: false, 50, null),
            new("Time to the account, against bare Blazor", page.AccountMs / page.BareBlazorMs, "×", HigherIsBetter: false, 1.5, null),
        }),
    ];

    private static IEnumerable<Target> Rate(Results results, Subject ours, Subject baseline, double required, double goal)
    {
        if (results.SignIns.TryGetValue(ours, out var mine) && results.SignIns.TryGetValue(baseline, out var theirs))
        {
            yield return new($"Sign-ins a second, against {baseline.Title}", mine.PerSecond / theirs.PerSecond, "×", true, required, goal);
        }
    }

    private static IEnumerable<Target> Costs(Results results, Subject ours)
    {
        var (mine, on) = (results.SignIns[ours], ours.DatabaseName);
        var baselines = Subject.All.Where(other => other.Baseline is not null && other.OnPostgres == ours.OnPostgres).ToList();
        if (baselines.TrueForAll(results.SignIns.ContainsKey))
        {
            var theirs = baselines.ConvertAll(baseline => results.SignIns[baseline]);
            var (cpu, p99) = (theirs.Min(other => other.ServerCpu), theirs.Min(other => other.P99));
            yield return new($"Server CPU, against the leaner baseline, {on}", mine.ServerCpu / cpu, "×", false, 0.5, null);
            yield return new($"p99, against the quicker baseline, {on}", mine.P99 / p99, "×", false, 1, null);
        }

        yield return new($"Server CPU, against the floor, {on}", mine.ServerCpu / results.Floor.Total, "×", false, null, 3);
    }
}
