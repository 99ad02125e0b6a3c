using System.CommandLine;
using PasskeyServer.Benchmark.Subjects;

namespace PasskeyServer.Benchmark;

/// <summary>What the command line asks for.</summary>
internal sealed class Plan(ParseResult arguments)
{
    public const string ScaleSqlite = "scale-sqlite";
    public const string ScalePostgres = "scale-postgres";
    public const string Start = "start";
    public const string Upgrade = "upgrade";
    public const string Realms = "realms";
    public const string Page = "page";
    public const string Webhooks = "webhooks";
    public const string Drain = "drain";
    public const string BackgroundSqlite = "background-sqlite";
    public const string BackgroundPostgres = "background-postgres";

    private static readonly Argument<string[]> s_parts = new Argument<string[]>("parts")
    {
        Description = $"What to measure. Subjects and paths narrow each other. By default, every path on every subject, and '{Start}'.",
    }.AcceptOnlyFromAmong(
    [
        .. Subject.All.Select(subject => subject.Name), .. Workload.All.Select(workload => workload.Name),
        ScaleSqlite, ScalePostgres, Start, Upgrade, Realms, Page, Webhooks, Drain, BackgroundSqlite, BackgroundPostgres,
    ]);

    private static readonly Option<int> s_rounds = Number("--rounds", 7, 100, "How often each path is measured on each subject.");
    private static readonly Option<int> s_seconds = Number("--seconds", 4, 3_600, "How long each measurement lasts.");
    private static readonly Option<int> s_warmUp = Number("--warm-up", 4, 600, "The least seconds of each load before the first round.");
    private static readonly Option<int> s_clients = Number("--clients", 32, 500, "Clients at once, each on its own connection.");
    private static readonly Option<int> s_accounts = Number("--accounts", 2_000, 1_000_000, "Accounts that are registered and sign in.");
    private static readonly Option<int> s_large = Number("--large", 1_000_000, 20_000_000, "Passkeys in the large database.");
    private static readonly Option<int> s_realms = Number("--realm-count", 100, 5_000, "Realms that each serve a sign-in.");
    private static readonly Option<int> s_backlog = Number("--backlog", 100_000, 10_000_000, "Events that wait for the webhook.");
    private static readonly Option<int> s_rows = Number("--rows", 500_000, 10_000_000, "Rows that each background job deletes.");
    private static readonly Option<bool> s_named = new("--named") { Description = "Give the username first, in place of autofill." };

    private static readonly Option<string[]> s_environment = new("--env")
    {
        Description = "NAME=VALUE for Passkey Server's environment alone. May be repeated.",
    };

    private static readonly Option<string> s_during = new("--during")
    {
        Description = "A shell command, such as a profiler, to start with each measurement. $SERVER_PID is the server's process.",
    };

    public IEnumerable<Subject> Subjects => Chosen(Subject.All, subject => subject.Name);

    public IEnumerable<Workload> Workloads => Chosen(Workload.All, workload => workload.Name);

    public int Rounds => arguments.GetValue(s_rounds);

    public TimeSpan Duration => TimeSpan.FromSeconds(arguments.GetValue(s_seconds));

    public TimeSpan WarmUp => TimeSpan.FromSeconds(arguments.GetValue(s_warmUp));

    public int Clients => arguments.GetValue(s_clients);

    public int Accounts => Math.Max(arguments.GetValue(s_accounts), Clients + 1);

    /// <summary>How many users refresh, and how many more hold a cookie.</summary>
    public int Sessions => Math.Max(Accounts / 2, Clients);

    public int Large => Math.Max(arguments.GetValue(s_large), Clients);

    public int RealmCount => arguments.GetValue(s_realms);

    public int Backlog => arguments.GetValue(s_backlog);

    public int Rows => Math.Max(arguments.GetValue(s_rows), Clients + 1);

    public bool Named => arguments.GetValue(s_named);

    public string? During => arguments.GetValue(s_during);

    public Dictionary<string, string> Tuning => (arguments.GetValue(s_environment) ?? [])
        .Select(entry => entry.Split('=', 2))
        .ToDictionary(parts => parts[0], parts => parts.ElementAtOrDefault(1) ?? "");

    private string[] Parts => arguments.GetValue(s_parts) ?? [];

    private bool Compares =>
        Parts is [] || Subject.All.Any(subject => Includes(subject.Name)) || Workload.All.Any(workload => Includes(workload.Name));

    public static RootCommand Command() => new("Measures the paths that people use, over loopback HTTP. Run it as tests/benchmark.")
    {
        s_parts, s_rounds, s_seconds, s_warmUp, s_clients, s_accounts, s_large, s_realms, s_backlog, s_rows, s_named,
        s_environment, s_during,
    };

    public bool Includes(string part) => Parts is [] ? part == Start : Parts.Contains(part);

    private static Option<int> Number(string name, int usual, int most, string description)
    {
        var option = new Option<int>(name) { Description = description, DefaultValueFactory = _ => usual };
        option.Validators.Add(given =>
        {
            if (given.Tokens is [var token] && int.TryParse(token.Value, out var number) && (number < 1 || number > most))
            {
                given.AddError($"{name} takes a number from 1 to {most}.");
            }
        });
        return option;
    }

    private T[] Chosen<T>(T[] all, Func<T, string> name) =>
        Array.FindAll(all, one => Includes(name(one))) is [_, ..] named ? named : Compares ? all : [];
}
