using System.Text;
using PasskeyServer.Benchmark.Driver;
using PasskeyServer.Benchmark.Subjects;
using PasskeyServer.Contracts;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Benchmark;

/// <summary>The users of one running server, made over HTTP when a workload first needs them.</summary>
internal sealed class Population(Plan plan, Installation server, CancellationToken cancellation)
{
    // oidc-provider's adapter keeps 1,000 entries, and each pass touches six.
    private const int MostInMemory = 100;

    private readonly ApiClient _api = new(server.Url);
    private Queue<Member>? _signedIn;
    private int _made;

    private ApiClient Admin => _api.WithBearer(Subject.AdminKey);

    public Load Registering()
    {
        KeyPair.MakeAll();
        return new Load(new RegistrationCeremony(server.Port), [], () => new Member(_made++));
    }

    public Load SigningIn() => SigningIn(Register(plan.Accounts));

    /// <summary>Writes the accounts straight into the database of a server that is stopped.</summary>
    public async Task<Load> SeedAsync(int count)
    {
        var accounts = Make(count).ToArray();
        using var database = server.OpenDatabase();
        await Seeder.SeedAsync(database, accounts);
        new Random(1).Shuffle(accounts);
        return SigningIn(new(accounts));
    }

    // Not those who sign in over and over, whose oldest sessions end.
    public Load Refreshing() => new(new RefreshFlow(), Register(plan.Sessions, KeepSession));

    /// <summary>Each has a cookie, and is in three groups.</summary>
    public async Task<Queue<Member>> SignedInAsync()
    {
        if (_signedIn is null)
        {
            _signedIn = Register(plan.Sessions, KeepSession, SessionModes.Cookie);
            foreach (var group in GateFlow.Groups)
            {
                Expect(201, await Admin.PutAsync($"/v1/admin/groups/{group}", new { }));
                await ForEachAsync(_signedIn, async account =>
                    Expect(204, await Admin.PutAsync($"/v1/admin/groups/{group}/members/{Encoding.ASCII.GetString(account.Id)}")));
            }
        }

        return _signedIn;
    }

    /// <summary>Each is signed in, and has agreed to the app.</summary>
    public async Task<Queue<Member>> AgreedAsync()
    {
        if (server.Subject.IsOurs)
        {
            var app = new AdminAppRequest("Wiki")
            {
                Secret = OpenIdFlow.Secret,
                RedirectUris = [OpenIdFlow.Callback],
                Grants = ["authorization_code"],
            };
            Expect(201, await Admin.PutAsync($"/v1/admin/apps/{OpenIdFlow.AppId}", app));
        }

        var accounts = server.Subject.IsOurs ? await SignedInAsync() : new(Make(Math.Max(MostInMemory, plan.Clients)));
        await ForEachAsync(accounts, AgreeAsync);
        return accounts;
    }

    private static void KeepSession(Connection answer, Member account) => (account.Id, account.Cookie, account.RefreshToken) =
        (answer.Field("\"user\":{\"id\":\""u8).ToArray(), answer.Cookie.ToArray(), answer.Field("\"refreshToken\":\""u8).ToArray());

    private static void Expect(int status, Answer answer)
    {
        if (answer.Status != status)
        {
            throw new IOException($"While the users were set up, {answer.Status} came in place of {status}: {answer.Body}");
        }
    }

    private async Task AgreeAsync(Member account)
    {
        var browser = new TestBrowser(_api, new Person(_api), server.Url);
        if (Encoding.ASCII.GetString(account.Cookie).Split('=', 2) is [var name, var value])
        {
            browser.Cookies[name] = value;
        }

        var answer = await browser.GetAsync($"{OpenIdFlow.AuthorizeUrl}&login_hint={Encoding.ASCII.GetString(account.Username)}");
        while (answer.Header("Location") is { } next && (next.StartsWith('/') || next.StartsWith(server.Url, StringComparison.Ordinal)))
        {
            answer = await browser.GetAsync(next);
        }

        Expect(303, answer.Status == 200 ? await browser.PressAsync(answer) : answer);
        var kept = browser.Cookies.Where(cookie => cookie.Key.Contains("session", StringComparison.Ordinal));
        account.Cookie = Encoding.ASCII.GetBytes(string.Join("; ", kept.Select(cookie => $"{cookie.Key}={cookie.Value}")));
    }

    private Task ForEachAsync(IEnumerable<Member> accounts, Func<Member, Task> step) => Parallel.ForEachAsync(
        accounts, new ParallelOptions { MaxDegreeOfParallelism = 8, CancellationToken = cancellation }, (account, _) => new(step(account)));

    private Load SigningIn(Queue<Member> accounts) => new(new SignInCeremony(server.Port, plan.Named), accounts);

    private IEnumerable<Member> Make(int count) => Enumerable.Range(0, count).Select(_ => new Member(_made++));

    private Queue<Member> Register(int count, Action<Connection, Member>? keep = null, string? session = null)
    {
        var (waiting, registered) = (new Queue<Member>(Make(count)), new Queue<Member>());
        var ceremony = new RegistrationCeremony(server.Port) { Session = session, Keep = keep };
        var tally = Crowd.Run(server.Port, plan.Clients, ceremony, TimeSpan.MaxValue, Next, registered.Enqueue);
        cancellation.ThrowIfCancellationRequested();
        return tally.Failures is [var failure, ..]
            ? throw new IOException($"{tally.Failures.Count} of {count} registrations failed. The first: {failure}")
            : registered;

        Member? Next() => !cancellation.IsCancellationRequested && waiting.TryDequeue(out var next) ? next : null;
    }
}
