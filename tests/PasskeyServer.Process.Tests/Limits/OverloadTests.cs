using System.Diagnostics;
using System.Net.Sockets;
using System.Text;
using PasskeyServer.Platform.Http;
using PasskeyServer.ProcessTests.Faults;
using PasskeyServer.Storage;
using PasskeyServer.TestSupport;

namespace PasskeyServer.ProcessTests.Limits;

[Collection(nameof(Soak))]
public sealed class OverloadTests
{
    private const int Excess = 100;
    private const string Head = "POST /v1/login/challenge HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n";
    private const string LongBody = "Content-Length: 60000\r\n\r\n{\"username\":\"";

    [Fact]
    public async Task Slow_clients_keep_nobody_out_and_are_cut_off()
    {
        await using var server = Servers.On(databaseUrl: null);
        await server.StartAsync();
        var person = await Person.RegisteredAsync(server.Api());
        (await person.LogInAsync()).Is(200);
        var clock = Stopwatch.StartNew();

        var headers = await TrickleAsync(server, Excess, $"{Head}X-Slow: ");
        var bodies = await TrickleAsync(server, RateLimits.MaxRequestsAtWork + Excess, Head + LongBody);
        (await person.LogInAsync()).Is(200);

        Assert.DoesNotContain(headers, slow => slow.IsCompleted);
        var bodyAnswers = await Task.WhenAll(bodies);
        var bodiesEnded = clock.Elapsed;
        Assert.All([.. bodyAnswers, .. await Task.WhenAll(headers)], answer => Assert.Matches("^(HTTP/1.1 40[08] |$)", answer));
        Assert.Contains(bodyAnswers, answer => answer.Contains("too slowly", StringComparison.Ordinal));
        Soak.Report($"{bodies.Count} slow bodies were cut off within {bodiesEnded.TotalSeconds:0} s, "
            + $"and {headers.Count} slow headers within {clock.Elapsed.TotalSeconds:0} s.");
    }

    [Fact]
    public async Task Requests_beyond_the_limit_are_shed_at_once_and_succeed_when_sent_again()
    {
        await using var server = Servers.On(databaseUrl: null);
        await server.StartAsync();
        var api = server.Api();
        var person = await Person.RegisteredAsync(api, change: honest => honest with { SignCount = 0 });
        var logins = await Task.WhenAll(Enumerable.Range(0, RateLimits.MaxRequestsAtWork + Excess).Select(_ => person.PrepareLoginAsync()));

        // While another process holds SQLite's write lock, every sign-in that is let in has to wait.
        using var database = server.OpenDatabase();
        await using var holder = await database.ConnectAsync();
        await holder.ScalarAsync("BEGIN IMMEDIATE");
        var sent = logins.Select(login => (Login: login, Answer: api.PostAsync(Servers.Login, login))).ToList();
        await Eventually.TrueAsync(
            () => Task.FromResult(sent.Count(request => request.Answer.IsCompleted) >= Excess), () => "Requests were queued, not shed.");
        var shed = sent.FindAll(request => request.Answer.IsCompleted);
        (await api.GetAsync("/health/live")).Is(200);
        await holder.ScalarAsync("ROLLBACK");

        var answers = await Task.WhenAll(sent.Select(request => request.Answer));
        Assert.Equal(RateLimits.MaxRequestsAtWork, answers.Count(answer => answer.Status == 200));
        await Soak.EachAsync(shed, async request =>
        {
            (await request.Answer).IsUnavailable();
            (await api.PostAsync(Servers.Login, request.Login)).Is(200);
        });
    }

    /// <summary>Opens connections that send a start and then a byte a second. Each task gives what the server said as it hung up.</summary>
    private static async Task<List<Task<string>>> TrickleAsync(ServerProcess server, int count, string start)
    {
        var answers = new List<Task<string>>();
        while (answers.Count < count)
        {
            var client = new TcpClient();
            await client.ConnectAsync("127.0.0.1", new Uri(server.Url).Port);
            await client.GetStream().WriteAsync(Encoding.ASCII.GetBytes(start));
            answers.Add(TrickleAsync(client));
        }

        return answers;
    }

    private static async Task<string> TrickleAsync(TcpClient client)
    {
        using var reader = new StreamReader(client.GetStream());
        try
        {
            var answer = reader.ReadToEndAsync();
            for (var seconds = 0; await Task.WhenAny(answer, Task.Delay(TimeSpan.FromSeconds(1))) != answer; seconds++)
            {
                Assert.True(seconds < 25, "The server is still waiting for a slow client.");
                await reader.BaseStream.WriteAsync("a"u8.ToArray());
            }

            return await answer;
        }
        catch (IOException)
        {
            // A byte that crosses the server's goodbye resets the connection.
            return "";
        }
    }
}
