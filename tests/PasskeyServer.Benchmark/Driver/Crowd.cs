using System.Diagnostics;
using System.Net.Sockets;

namespace PasskeyServer.Benchmark.Driver;

/// <summary>What a spell of load came to.</summary>
internal sealed class Tally
{
    /// <summary>Of each whole flow that succeeded, in milliseconds.</summary>
    public List<double> Latencies { get; } = [];

    /// <summary>The successes that ended before the time was up. The others count for latency and CPU, but not for the rate.</summary>
    public int InTime { get; set; }

    /// <summary>The last answer of each flow that failed.</summary>
    public List<string> Failures { get; } = [];
}

/// <summary>Clients that each go through one flow after another with no pause, all on the calling thread.</summary>
internal static class Crowd
{
    private static readonly TimeSpan s_patience = TimeSpan.FromSeconds(60);

    /// <param name="take">Gives an account that no other client is using, or none when there is no more to do.</param>
    /// <param name="giveBack">Gets each account whose flow has ended.</param>
    public static Tally Run(int port, int size, Flow flow, TimeSpan duration, Func<Member?> take, Action<Member> giveBack)
    {
        var clients = Enumerable.Range(0, size).Select(_ => new Client(new Connection(port), flow)).ToList();
        var (tally, clock) = (new Tally(), Stopwatch.StartNew());
        try
        {
            var busy = clients.Where(client => client.Begin(take())).ToDictionary(client => client.Connection.Socket);
            var readable = new List<Socket>(size);
            while (busy.Count > 0)
            {
                AwaitAnswers(readable, busy.Keys);
                foreach (var socket in readable)
                {
                    var client = busy[socket];
                    if (client.Advance() is not { } finished)
                    {
                        continue;
                    }

                    var inTime = clock.Elapsed < duration;
                    client.Record(tally, inTime);
                    giveBack(finished);
                    if (!inTime || !client.Begin(take()))
                    {
                        busy.Remove(socket);
                    }
                }
            }

            return tally;
        }
        finally
        {
            clients.ForEach(client => client.Connection.Dispose());
        }
    }

    private static void AwaitAnswers(List<Socket> readable, IEnumerable<Socket> sockets)
    {
        readable.Clear();
        readable.AddRange(sockets);
        Socket.Select(readable, null, null, s_patience);
        if (readable.Count == 0)
        {
            throw new IOException($"The server answered nobody for {s_patience.TotalSeconds} seconds.");
        }
    }

    private sealed class Client(Connection connection, Flow flow)
    {
        private Member? _account;
        private long _began;
        private int _answers;
        private Progress _progress;

        public Connection Connection => connection;

        public bool Begin(Member? account)
        {
            (_account, _began, _answers) = (account, Stopwatch.GetTimestamp(), 0);
            if (account is not null)
            {
                flow.Begin(connection, account);
            }

            return account is not null;
        }

        /// <summary>Reads what has arrived and takes the next step. Gives the account if that was the end of its flow.</summary>
        public Member? Advance()
        {
            _progress = connection.Receive() ? flow.Continue(connection, _account!, ++_answers) : Progress.Waiting;
            return _progress == Progress.Waiting ? null : _account;
        }

        public void Record(Tally tally, bool inTime)
        {
            if (_progress == Progress.Succeeded)
            {
                tally.Latencies.Add(Stopwatch.GetElapsedTime(_began).TotalMilliseconds);
                tally.InTime += inTime ? 1 : 0;
            }
            else
            {
                tally.Failures.Add(connection.Summary);
            }
        }
    }
}
