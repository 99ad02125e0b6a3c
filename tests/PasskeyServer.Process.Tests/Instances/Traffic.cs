using System.Buffers.Text;
using System.Collections.Concurrent;
using System.Net.Sockets;
using System.Text.Json.Nodes;
using PasskeyServer.Contracts;
using PasskeyServer.ProcessTests.Faults;
using PasskeyServer.TestSupport;

namespace PasskeyServer.ProcessTests.Instances;

/// <summary>Sign-ins through a balancer that takes the instances in turn, and tries the next only when a connection fails.</summary>
internal sealed class Traffic(Fleet fleet)
{
    private const int Clients = 4;

    private int _turn;
    private int _signIns;
    private Task _clients = Task.CompletedTask;

    public int SignIns => _signIns;

    /// <summary>The number of access tokens that each key has signed.</summary>
    public ConcurrentDictionary<string, int> TokensByKey { get; } = new();

    /// <summary>Fails if any sign-in does while <paramref name="change"/> runs, or if another instance refuses its token.</summary>
    public async Task DuringAsync(Func<Task> change)
    {
        var people = await Task.WhenAll(Enumerable.Range(0, Clients).Select(_ => fleet.RegisteredAsync()));
        using var stop = new CancellationTokenSource(TimeSpan.FromMinutes(10));
        _clients = Task.WhenAll(people.Select(person => Task.Run(() => RunClientAsync(person, stop))));
        try
        {
            await FlowsAsync();
            await change();
            await FlowsAsync();
        }
        finally
        {
            await stop.CancelAsync();
            await _clients;
        }
    }

    /// <summary>Waits until enough further sign-ins have passed for every instance to have had some.</summary>
    public Task FlowsAsync()
    {
        var enough = SignIns + 30;
        return UntilAsync(() => SignIns >= enough);
    }

    public Task UntilAsync(Func<bool> condition) =>
        Eventually.TrueAsync(() => Task.FromResult(_clients.IsCompleted || condition()), () => $"Still waiting after {SignIns} sign-ins.");

    private async Task RunClientAsync(Person person, CancellationTokenSource stop)
    {
        try
        {
            while (!stop.IsCancellationRequested)
            {
                var challenge = (await SendAsync(api => api.PostAsync("/v1/login/challenge", new { person.Username })))
                    .As<RequestChallengeResponse>();
                var login = new LoginVerifyRequest(challenge.Ceremony, person.Authenticator.Get(challenge.PublicKey));
                var token = (await SendAsync(api => api.PostAsync(Servers.Login, login))).As<SignIn>().AccessToken;
                (await SendAsync(api => api.WithBearer(token).GetAsync("/v1/me"))).Is(200);

                var key = (string)JsonNode.Parse(Base64Url.DecodeFromChars(token.Split('.')[0]))!["kid"]!;
                TokensByKey.AddOrUpdate(key, 1, (_, count) => count + 1);
                Interlocked.Increment(ref _signIns);
            }
        }
        finally
        {
            await stop.CancelAsync();
        }
    }

    private async Task<Answer> SendAsync(Func<ApiClient, Task<Answer>> send)
    {
        var turn = Interlocked.Increment(ref _turn);
        try
        {
            return await send(fleet[turn]);
        }
        catch (Exception fault) when (fault is HttpRequestException or SocketException)
        {
            // Had the first instance done the work and dropped the answer, this one would say ceremony_used.
            return await send(fleet[turn + 1]);
        }
    }
}
