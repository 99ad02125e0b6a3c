using PasskeyServer.Benchmark.Subjects;

namespace PasskeyServer.Benchmark.Reports;

/// <summary>Latencies are in milliseconds, and CPU is in microseconds for each ceremony.</summary>
internal sealed record Measurement(
    double PerSecond, double P50, double P99, double ServerCpu, double? DatabaseCpu, double DriverCpu, double PeakMegabytes, int Failures);

internal sealed record Scale(Subject Subject, int FewPasskeys, Measurement Few, int ManyPasskeys, Measurement Many);

/// <summary>Seconds to ready: on an empty database, and the median of the later starts.</summary>
internal sealed record Start(Subject Subject, double First, double Later);

/// <summary>How long <c>migrate</c> took on the first release's schema, and how long it takes with nothing to do.</summary>
internal sealed record Upgrade(Subject Subject, int Passkeys, int Migrations, double Seconds, double IdleSeconds);

/// <summary>Medians on a slow phone: the first three with an empty cache, and the last two with a warm one.</summary>
internal sealed record PageTimes(double FirstPaintMs, double PromptMs, double BytesToPrompt, double AccountMs, double BareBlazorMs);

internal sealed class Results(Floor floor)
{
    public Floor Floor => floor;

    public OrderedDictionary<Subject, Measurement> SignIns { get; } = [];

    public OrderedDictionary<Subject, Measurement> Registrations { get; } = [];

    public List<Scale> Scales { get; } = [];

    public List<Start> Starts { get; } = [];

    public List<Upgrade> Upgrades { get; } = [];

    public List<PageTimes> Pages { get; } = [];

    public IEnumerable<Measurement> OfPasskeyServer => SignIns.Concat(Registrations)
        .Where(entry => entry.Key.Baseline is null)
        .Select(entry => entry.Value)
        .Concat(Scales.SelectMany(scale => new[] { scale.Few, scale.Many }));
}
