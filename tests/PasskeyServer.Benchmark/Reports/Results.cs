using PasskeyServer.Benchmark.Subjects;

namespace PasskeyServer.Benchmark.Reports;

/// <summary>Latencies are in milliseconds, and CPU is in microseconds for each whole flow.</summary>
internal sealed record Measurement(
    double PerSecond, double P50, double P99, double ServerCpu, double? DatabaseCpu, double DriverCpu, double PeakMegabytes, int Failures);

internal sealed record Turn(Workload Workload, Subject Subject, Measurement Result);

internal sealed record Scale(Subject Subject, int Passkeys, List<Measurement> Rounds);

/// <summary>Seconds to ready: on an empty database, and at the later starts.</summary>
internal sealed record Start(Subject Subject, double First, Spread Later);

/// <summary>How long <c>migrate</c> took on the first release's schema, and how long it takes with nothing to do.</summary>
internal sealed record Upgrade(Subject Subject, int Passkeys, int Migrations, double Seconds, double IdleSeconds);

/// <summary>Resident megabytes before and after every realm was used, and median seconds.</summary>
internal sealed record RealmCosts(int Count, double Before, double After, double FirstAnswer, double StartWithout, double StartWith)
{
    public double MegabytesEach => (After - Before) / Count;
}

/// <summary>Sign-ins with no webhook, and beside one whose receiver takes that long, with the backlog that they left.</summary>
internal sealed record Subscriber(Subject Subject, TimeSpan AnswerTime, List<(Measurement Alone, Measurement Beside, long Backlog)> Rounds);

/// <summary>The peaks are the server's resident megabytes: after a tenth of the events, and after all.</summary>
internal sealed record Drain(Subject Subject, int Events, double Seconds, double EarlyPeak, double Peak);

/// <summary>The sign-ins that were made while a job ran. Latencies are in milliseconds.</summary>
internal sealed record BackgroundJobCost(Subject Subject, string Job, double Seconds, double PerSecond, double P99, double Slowest);

/// <summary>Medians on a slow phone: the first three with an empty cache, and the last two with a warm one.</summary>
internal sealed record PageTimes(double FirstPaintMs, double PromptMs, double BytesToPrompt, double AccountMs, double BareBlazorMs);

internal sealed class Results(Floor floor)
{
    public Floor Floor => floor;

    public List<Turn> Loads { get; } = [];

    public List<Scale> Scales { get; } = [];

    public List<Start> Starts { get; } = [];

    public List<Upgrade> Upgrades { get; } = [];

    public List<RealmCosts> Realms { get; } = [];

    public List<Subscriber> Subscribers { get; } = [];

    public List<Drain> Drains { get; } = [];

    public List<BackgroundJobCost> BackgroundJobs { get; } = [];

    public List<PageTimes> Pages { get; } = [];

    public IEnumerable<Measurement> Measurements => Loads.Select(turn => turn.Result)
        .Concat(Subscribers.SelectMany(subscriber => subscriber.Rounds).SelectMany(round => new[] { round.Alone, round.Beside }))
        .Concat(Scales.SelectMany(scale => scale.Rounds));

    /// <summary>One for each round.</summary>
    public List<Measurement> Of(Workload workload, Subject subject) =>
        [.. Loads.Where(turn => turn.Workload == workload && turn.Subject == subject).Select(turn => turn.Result)];
}
