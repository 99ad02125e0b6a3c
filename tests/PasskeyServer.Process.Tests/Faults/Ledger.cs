using System.Collections.Concurrent;
using System.Net.Sockets;
using PasskeyServer.Contracts;
using PasskeyServer.Storage;
using PasskeyServer.TestSupport;

namespace PasskeyServer.ProcessTests.Faults;

/// <summary>Registers and signs in until something breaks, remembers what it was told, and holds the server to that afterwards.</summary>
internal sealed class Ledger(ApiClient api)
{
    private const int Clients = 8;
    private const int SignInsEach = 3;

    private readonly ConcurrentQueue<Entry> _open = new();
    private readonly ConcurrentQueue<Person> _people = new();

    public int Confirmed { get; private set; }

    public int InDoubt { get; private set; }

    /// <summary>Those in doubt that turned out to have been committed.</summary>
    public int CommittedUnanswered { get; private set; }

    public int People => _people.Count;

    /// <summary>Strikes once so many verify requests have been answered, and returns when every client has met the fault.</summary>
    public async Task LoadAsync(int answers, Func<Task> strike)
    {
        var due = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(2));
        var clients = Task.WhenAll(Enumerable.Range(0, Clients).Select(_ => Task.Run(() => RunClientAsync(Answered, patience.Token))));

        await await Task.WhenAny(due.Task, clients);
        Assert.False(clients.IsCompleted, "The server failed before the fault.");
        await strike();
        await clients;

        void Answered()
        {
            if (Interlocked.Decrement(ref answers) == 0)
            {
                due.SetResult();
            }
        }
    }

    /// <summary>Since the last call, what succeeded is kept and spent, and the rest happened wholly or not at all.</summary>
    public async Task SettleAsync()
    {
        var entries = _open.ToList();
        _open.Clear();
        foreach (var entry in entries.Where(entry => entry.Granted is null))
        {
            InDoubt++;
            CommittedUnanswered += await ResolveAsync(entry) ? 1 : 0;
        }

        Confirmed += entries.Count(entry => entry.Granted is not null);
        // One goes ahead: a new process is slow over its first write, and on a busy machine a queue behind that would time out.
        await IsSpentAndKeptAsync(entries[0]);
        await Soak.EachAsync(entries.Skip(1), IsSpentAndKeptAsync);
        await Soak.EachAsync(entries.Select(entry => entry.Person).Distinct(), async person => (await person.LogInAsync()).Is(200));
    }

    /// <summary>Everyone can still sign in, and the tables hold whole accounts and whole sign-ins only.</summary>
    public async Task AuditAsync(Database database)
    {
        await Soak.EachAsync(_people, async person => (await person.LogInAsync()).Is(200));

        // A registration or a sign-in from the load, one sign-in for each person in settling, and the one above.
        var sessions = Confirmed + InDoubt + (2 * People);
        Assert.Equal(People, await database.CountAsync("users"));
        Assert.Equal(People, await database.CountAsync("users u JOIN passkeys p ON p.user_id = u.id"));
        Assert.Equal(sessions, await database.CountAsync("sessions"));
        Assert.Equal(sessions, await database.CountAsync($"events WHERE type IN ('{EventTypes.SignedIn}', '{EventTypes.UserCreated}')"));
    }

    public override string ToString() => $"{People:N0} accounts; {Confirmed:N0} verify requests answered and all kept; "
        + $"{InDoubt:N0} cut off, of which {CommittedUnanswered:N0} had been committed";

    private async Task RunClientAsync(Action answered, CancellationToken patience)
    {
        try
        {
            while (true)
            {
                patience.ThrowIfCancellationRequested();
                var person = new Person(api);
                for (var step = 0; step <= SignInsEach; step++)
                {
                    if (!await TryCeremonyAsync(person, registers: step == 0))
                    {
                        return;
                    }

                    answered();
                }
            }
        }
        catch (Exception fault) when (fault is HttpRequestException or SocketException)
        {
            // The server is gone.
        }
    }

    private async Task<bool> TryCeremonyAsync(Person person, bool registers)
    {
        var answer = await api.PostAsync(registers ? "/v1/register/challenge" : "/v1/login/challenge", new { person.Username });
        if (answer.Status == 200)
        {
            var entry = registers
                ? Registration(person, answer.As<CreationChallengeResponse>())
                : Login(person, answer.As<RequestChallengeResponse>());
            _open.Enqueue(entry);
            answer = await api.PostAsync(entry.Path, entry.Request);
            if (answer.Status == entry.Success)
            {
                entry.Granted = answer.As<SignIn>(entry.Success);
                return true;
            }
        }

        answer.IsUnavailable();
        return false;
    }

    private Entry Registration(Person person, CreationChallengeResponse challenge)
    {
        _people.Enqueue(person);
        var request = new RegisterVerifyRequest(challenge.Ceremony, person.Authenticator.Create(challenge.PublicKey));
        return new(person, Servers.Register, request, 201);
    }

    private static Entry Login(Person person, RequestChallengeResponse challenge) =>
        new(person, Servers.Login, new LoginVerifyRequest(challenge.Ceremony, person.Authenticator.Get(challenge.PublicKey)), 200);

    private async Task IsSpentAndKeptAsync(Entry entry)
    {
        (await api.PostAsync(entry.Path, entry.Request)).IsRefused(400, "ceremony_used");
        if (entry.Granted is { } granted)
        {
            (await api.WithBearer(granted.AccessToken).GetAsync("/v1/me")).Is(200);
        }
    }

    /// <summary>Sends the request again, as its client would. True if the first had been committed.</summary>
    private async Task<bool> ResolveAsync(Entry entry)
    {
        var again = await api.PostAsync(entry.Path, entry.Request);
        if (again.Status != entry.Success)
        {
            again.IsRefused(400, "ceremony_used");
        }

        return again.Status != entry.Success;
    }

    private sealed record Entry(Person Person, string Path, object Request, int Success)
    {
        public SignIn? Granted { get; set; }
    }
}
