using System.Net.Sockets;

namespace PasskeyServer.Domain.Deliveries;

/// <summary>Posts to other systems, which are not trusted to be quick, brief or well-meaning.</summary>
/// <param name="policy">Asked for each request, since <c>outbound_allow</c> can change while the server runs.</param>
internal sealed class Courier(Dialer dialer, Func<OutboundPolicy> policy, TimeProvider clock) : IDisposable
{
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(15);

    /// <summary>How long an instance has a receiver to itself. It outlasts a try, with room for clocks that differ.</summary>
    public static readonly TimeSpan Lease = 2 * Patience;

    private const int MaxAnswerKilobytes = 16;

    private readonly Lock _lock = new();
    private (OutboundPolicy Policy, HttpMessageInvoker Http)? _client;

    /// <summary>Only the status and the headers of the answer are looked at.</summary>
    public async Task<Attempt> PostAsync(string url, HttpContent content, (string Name, string Value)[] headers, CancellationToken stopping)
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, url) { Content = content };
        foreach (var (name, value) in headers.Append(("User-Agent", "passkey-server")))
        {
            request.Headers.TryAddWithoutValidation(name, value);
        }

        using var patience = new CancellationTokenSource(Patience, clock);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(patience.Token, stopping);
        try
        {
            using var answer = await Client().SendAsync(request, either.Token);
            return Judge(answer);
        }
        catch (OperationCanceledException) when (!stopping.IsCancellationRequested)
        {
            return patience.IsCancellationRequested
                ? new Attempt($"The receiver gave no answer within {Patience.TotalSeconds} seconds.")
                : Attempt.NotSent("The connection timed out. Check the URL and the firewall.");
        }
        catch (HttpRequestException fault)
        {
            return Judge(fault);
        }
    }

    public void Dispose() => _client?.Http.Dispose();

    // A new policy gets a new pool, so that no connection from under the old one is used again.
    // The old pool is not disposed, since requests may be under way. It closes its connections once they are idle.
    private HttpMessageInvoker Client()
    {
        var current = policy();
        lock (_lock)
        {
            if (_client?.Policy.IsSameAs(current) != true)
            {
                _client = (current, new HttpMessageInvoker(NewHandler(current)));
            }

            return _client.Value.Http;
        }
    }

    private SocketsHttpHandler NewHandler(OutboundPolicy current) => new()
    {
        ConnectCallback = (context, cancellation) => dialer.ConnectAsync(context.DnsEndPoint, current, cancellation),
        // A proxy would resolve the name itself, out of the dialer's sight.
        UseProxy = false,
        AllowAutoRedirect = false,
        UseCookies = false,
        ActivityHeadersPropagator = null,
        ConnectTimeout = TimeSpan.FromSeconds(10),
        PooledConnectionLifetime = TimeSpan.FromMinutes(2),
        MaxResponseHeadersLength = MaxAnswerKilobytes,
        MaxResponseDrainSize = MaxAnswerKilobytes * 1024,
    };

    // The library's messages may quote what the receiver sent.
    private static Attempt Judge(HttpRequestException fault) => (fault.HttpRequestError, fault.InnerException) switch
    {
        (_, RefusedAddressException refusal) => Attempt.NotSent($"The URL leads to a refused address: {refusal.Message}."),
        (HttpRequestError.NameResolutionError, _) => Attempt.NotSent("The URL's host name was not found in DNS."),
        (HttpRequestError.ConnectionError, var cause) =>
            Attempt.NotSent($"No connection could be made{(cause is SocketException socket ? $": {socket.Message}" : "")}."),
        (HttpRequestError.SecureConnectionError, _) =>
            Attempt.NotSent("TLS failed. Check that the receiver speaks HTTPS, with a certificate that this machine trusts for that name."),
        (HttpRequestError.ConfigurationLimitExceeded, _) => new($"The answer's headers are over {MaxAnswerKilobytes} KB."),
        _ => new("The receiver closed the connection, or answered with something other than HTTP."),
    };

    private Attempt Judge(HttpResponseMessage answer)
    {
        var (status, asked) = ((int)answer.StatusCode, answer.Headers.RetryAfter);
        var advice = status is >= 300 and < 400 ? " Redirects are not followed: give the final URL." : "";
        var wait = asked?.Delta ?? (asked?.Date - clock.GetUtcNow());
        return answer.IsSuccessStatusCode
            ? new Attempt(Cause: null, status)
            : new Attempt($"The receiver answered {status}.{advice}", status) { RetryAfter = wait };
    }
}
