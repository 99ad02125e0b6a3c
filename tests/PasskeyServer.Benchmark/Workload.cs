using PasskeyServer.Benchmark.Driver;
using PasskeyServer.Benchmark.Subjects;

namespace PasskeyServer.Benchmark;

/// <summary>A flow, with the accounts that go through it.</summary>
/// <param name="Idle">An account leaves the queue while a client uses it, so its counter and its tokens arrive in order.</param>
/// <param name="Newcomer">Where given, each pass takes a new account in place of an idle one.</param>
internal sealed record Load(Flow Flow, Queue<Member> Idle, Func<Member?>? Newcomer = null);

/// <summary>One path through a server that is measured.</summary>
/// <param name="Name">As the command line gives it.</param>
internal sealed record Workload(string Name, string Title, Func<Subject, bool> RunsOn, Func<Population, Task<Load>> PrepareAsync)
{
    public static readonly Workload Registrations =
        new("registrations", "Registrations", subject => subject.HasPasskeys, people => Task.FromResult(people.Registering()));

    public static readonly Workload SignIns =
        new("sign-ins", "Sign-ins", subject => subject.HasPasskeys, people => Task.FromResult(people.SigningIn()));

    public static readonly Workload Refreshes =
        new("refresh", "Refreshes", subject => subject.IsOurs, people => Task.FromResult(people.Refreshing()));

    public static readonly Workload Liveness = WithCookie("live", "`/health/live`", new LivenessFlow());
    public static readonly Workload Checks = WithCookie("check", "`/v1/session/check`", new CheckFlow());
    public static readonly Workload Gate = WithCookie("gate", "The gate", new GateFlow());

    public static readonly Workload OpenId =
        new("openid", "OpenID sign-ins", subject => subject.HasOpenId, async people => new(new OpenIdFlow(), await people.AgreedAsync()));

    /// <summary>Those that are compared with each other stand together, so that they are measured close in time.</summary>
    public static readonly Workload[] All = [Registrations, SignIns, Refreshes, Checks, Liveness, Gate, OpenId];

    private static Workload WithCookie(string name, string title, Flow flow) =>
        new(name, title, subject => subject.IsOurs, async people => new(flow, await people.SignedInAsync()));
}
