using System.CommandLine;
using PasskeyServer.Benchmark.Subjects;

namespace PasskeyServer.Benchmark;

/// <summary>What the command line asks for.</summary>
internal sealed class Plan(ParseResult arguments)
{
    public const string Registrations = "registrations";
    public const string ScaleSqlite = "scale-sqlite";
    public const string ScalePostgres = "scale-postgres";
    public const string Start = "start";
    public const string Upgrade = "upgrade";
    public const string Page = "page";

    private static readonly Argument<string[]> s_parts = new Argument<string[]>("parts")
    {
        Description = $"What to measure; everything by default. '{Registrations}' adds those to the subjects that are named.",
    }.AcceptOnlyFromAmong(
        [.. Subject.All.Select(subject => subject.Name), Registrations, ScaleSqlite, ScalePostgres, Start, Upgrade, Page]);

    private static readonly Option<int> s_seconds = Number("--seconds", 15, 3_600, "How long each measurement lasts.");
    private static readonly Option<int> s_warmUp = Number("--warm-up", 20, 600, "Seconds of the same load before each measurement.");
    private static readonly Option<int> s_clients = Number("--clients", 32, 500, "Clients at once, each on its own connection.");
    private static readonly Option<int> s_accounts = Number("--accounts", 2_000, 1_000_000, "Accounts that are registered and sign in.");
    private static readonly Option<int> s_large = Number("--large", 1_000_000, 20_000_000, "Passkeys in the large database.");
    private static readonly Option<bool> s_named = new("--named") { Description = "Give the username first, in place of autofill." };

    private static readonly Option<string[]> s_environment = new("--env")
    {
        Description = "NAME=VALUE for Passkey Server's environment alone. May be repeated.",
    };

    private static readonly Option<string> s_during = new("--during")
    {
        Description = "A shell command, such as a profiler, to start with each measurement. $SERVER_PID is the server's process.",
    };

    public TimeSpan Duration => TimeSpan.FromSeconds(arguments.GetValue(s_seconds));

    public TimeSpan WarmUp => TimeSpan.FromSeconds(arguments.GetValue(s_warmUp));

    public int Clients => arguments.GetValue(s_clients);

    public int Accounts => Math.Max(arguments.GetValue(s_accounts), Clients);

    public int Large => Math.Max(arguments.GetValue(s_large), Clients);

    public bool Named => arguments.GetValue(s_named);

    public string? During => arguments.GetValue(s_during);

    public Dictionary<string, string> Tuning => (arguments.GetValue(s_environment) ?? [])
        .Select(entry => entry.Split('=', 2))
        .ToDictionary(parts => parts[0], parts => parts.ElementAtOrDefault(1) ?? "");

    public static RootCommand Command() => new("Measures whole passkey ceremonies over loopback HTTP. Run it as tests/benchmark.")
    {
        s_parts, s_seconds, s_warmUp, s_clients, s_accounts, s_large, s_named, s_environment, s_during,
    };

    public bool Includes(string part) => arguments.GetValue(s_parts) is not [_, ..] parts || parts.Contains(part);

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
}
