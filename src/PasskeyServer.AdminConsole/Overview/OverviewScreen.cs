namespace PasskeyServer.AdminConsole.Overview;

public sealed record OverviewScreen(Place Place) : Screen(Place)
{
    // A server with more has been set up, even if it does without groups or apps.
    private const int FewUsers = 5;

    public static Query<Page<AdminFinding>> Findings { get; } = Query.One<Page<AdminFinding>>("/findings");

    public override IEnumerable<Query> Reads => [Lookups.Overview, Findings];

    /// <summary>What a new server needs next, each by the section where it is done. None once all are done.</summary>
    public static (string Section, bool Done)[] FirstSteps(AdminOverview counts)
    {
        (string Section, bool Done)[] steps = [("groups", counts.Groups > 0), ("users", counts.Users.Total > 1), ("apps", counts.Apps > 0)];
        return counts.Users.Total > FewUsers || steps.All(step => step.Done) ? [] : steps;
    }

    /// <summary>Where the chart's scale ends: a round number, with a whole half, that holds the busiest day.</summary>
    public static long ScaleOf(IEnumerable<DayCounts> days)
    {
        var most = days.Select(day => day.SignIns + day.Refusals).DefaultIfEmpty().Max();
        long unit = 1;
        while (unit * 10 < most)
        {
            unit *= 10;
        }

        var step = unit * 2;
        return Math.Max(1, (most + step - 1) / step) * step;
    }
}
