using PasskeyServer.Benchmark.Subjects;

namespace PasskeyServer.Benchmark.Reports;

/// <summary>Each ratio is taken within a round, so that a machine whose speed drifts moves both of its sides.</summary>
internal static class Ratios
{
    /// <summary>One is listed only if this run measured both of its sides.</summary>
    public static IEnumerable<(string Name, Spread Ratio)> Of(Results results) =>
        from ours in Subject.All.Where(subject => subject.IsOurs)
        from pair in Rates(ours).Concat(Costs(ours))
        let rounds = results.Of(pair.Workload, ours).Zip(results.Of(pair.Other, pair.OtherSubject)).ToList()
        where rounds.Count > 0
        let ratios = rounds.Select(round => pair.Figure(round.First) / pair.Figure(round.Second))
        select ($"{pair.Name}, {ours.DatabaseName}", new Spread(ratios));

    // oidc-provider has no database, and stands beside both of ours.
    private static IEnumerable<Pair> Rates(Subject ours) =>
        from workload in (Workload[])[Workload.SignIns, Workload.Registrations, Workload.OpenId]
        from baseline in Subject.All
        where !baseline.IsOurs && (baseline.OnPostgres == ours.OnPostgres || baseline == Subject.OidcProvider)
        let name = $"{workload.Title} a second, against {baseline.Title.Split(',')[0]}"
        select new Pair(name, workload, workload, baseline, m => m.PerSecond);

    private static IEnumerable<Pair> Costs(Subject ours) =>
    [
        new("Server CPU of `/v1/session/check`, against `/health/live`", Workload.Checks, Workload.Liveness, ours, m => m.ServerCpu),
        new("Server CPU of the gate, against `/health/live`", Workload.Gate, Workload.Liveness, ours, m => m.ServerCpu),
        new("Server CPU of a refresh, against a whole sign-in", Workload.Refreshes, Workload.SignIns, ours, m => m.ServerCpu),
    ];

    private sealed record Pair(string Name, Workload Workload, Workload Other, Subject OtherSubject, Func<Measurement, double> Figure);
}
