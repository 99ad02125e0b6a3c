using System.Buffers;
using System.Collections.Concurrent;
using System.Net;
using System.Security.Cryptography.X509Certificates;
using System.Text.RegularExpressions;
using System.Threading.Channels;
using MimeKit;
using SmtpServer;
using SmtpServer.Authentication;
using SmtpServer.ComponentModel;
using SmtpServer.Net;
using SmtpServer.Protocol;
using SmtpServer.Storage;

namespace PasskeyServer.TestSupport;

internal sealed partial record ReceivedMail(string To, MimeMessage Message)
{
    public string Text => Message.TextBody!;

    public string Link => LinkPattern().Match(Text).Value;

    public string Token => Link.Split('=')[1];

    [GeneratedRegex(@"http\S+#\S+")]
    private static partial Regex LinkPattern();
}

/// <summary>A real SMTP server on loopback, which asks for a password and keeps what it is sent.</summary>
internal sealed class Inbox : IMessageStore, IUserAuthenticator, IEndpointListenerFactory, IAsyncDisposable
{
    public const string Password = "p@ss:w/rd";

    private readonly Channel<ReceivedMail> _received = Channel.CreateUnbounded<ReceivedMail>();
    private readonly TaskCompletionSource _listening = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly CancellationTokenSource _stop = new();
    private readonly int _port = Machine.FreePort();
    private Task _running = Task.CompletedTask;
    private int _arrivals;

    /// <summary>The variables that send a server's mail here.</summary>
    public (string Name, string Value)[] Variables =>
    [
        ("smtp_url", $"smtp://mailer:{Uri.EscapeDataString(Password)}@127.0.0.1:{_port}"),
        ("smtp_from", "Example <no-reply@example.org>"),
    ];

    /// <summary>The answers to the next messages, in place of accepting them.</summary>
    public Queue<SmtpReplyCode> Refusals { get; } = new();

    /// <summary>No message is answered before this ends.</summary>
    public Task Gate { get; set; } = Task.CompletedTask;

    /// <summary>How many messages have reached the <see cref="Gate"/>.</summary>
    public int Arrivals => Volatile.Read(ref _arrivals);

    /// <summary>Keeps each message, and drops the connection in place of answering.</summary>
    public bool HangsUp { get; set; }

    /// <summary>The names that clients have given in EHLO.</summary>
    public ConcurrentQueue<string> Greetings { get; } = new();

    /// <param name="certificate">With one, it takes a password only under TLS.</param>
    /// <param name="implicitTls">TLS from the first byte, in place of STARTTLS.</param>
    public static async Task<Inbox> StartAsync(X509Certificate2? certificate = null, bool implicitTls = false)
    {
        var inbox = new Inbox();
        var options = new SmtpServerOptionsBuilder()
            .ServerName("localhost")
            .Endpoint(endpoint => endpoint.Endpoint(new IPEndPoint(IPAddress.Loopback, inbox._port))
                .AuthenticationRequired().AllowUnsecureAuthentication(certificate is null).IsSecure(implicitTls)
                .Certificate(certificate is null ? null : new OneCertificate(certificate)))
            .Build();
        var services = new ServiceProvider();
        services.Add((IMessageStore)inbox);
        services.Add((IUserAuthenticator)inbox);
        services.Add((IEndpointListenerFactory)inbox);
        var server = new SmtpServer.SmtpServer(options, services);
        server.SessionCreated += (_, session) => session.Context.CommandExecuting += (_, step) =>
        {
            if (step.Command is EhloCommand greeting)
            {
                inbox.Greetings.Enqueue(greeting.DomainOrAddress);
            }
        };
        inbox._running = server.StartAsync(inbox._stop.Token);
        await await Task.WhenAny(inbox._listening.Task, inbox._running);
        return inbox;
    }

    /// <summary>Links leave in order, and so do notices: one that arrives shows that none of its kind went before it.</summary>
    public Task<ReceivedMail> NextAsync() => _received.Reader.ReadAsync().AsTask().WaitAsync(TimeSpan.FromMinutes(1));

    /// <summary>Passes over the mail to others.</summary>
    public async Task<ReceivedMail> NextToAsync(string address) =>
        await NextAsync() is var mail && mail.To == address ? mail : await NextToAsync(address);

    async Task<SmtpResponse> IMessageStore.SaveAsync(
        ISessionContext context, IMessageTransaction transaction, ReadOnlySequence<byte> buffer, CancellationToken cancellationToken)
    {
        Interlocked.Increment(ref _arrivals);
        await Gate.WaitAsync(cancellationToken);
        if (Refusals.TryDequeue(out var code))
        {
            return new SmtpResponse(code, "refused by the test");
        }

        var to = string.Join(',', transaction.To.Select(mailbox => $"{mailbox.User}@{mailbox.Host}"));
        _received.Writer.TryWrite(new ReceivedMail(to, await MimeMessage.LoadAsync(new MemoryStream(buffer.ToArray()), cancellationToken)));
        if (HangsUp)
        {
            context.Pipe.Dispose();
        }

        return SmtpResponse.Ok;
    }

    Task<bool> IUserAuthenticator.AuthenticateAsync(
        ISessionContext context, string user, string password, CancellationToken cancellationToken) =>
        Task.FromResult((user, password) == ("mailer", Password));

    IEndpointListener IEndpointListenerFactory.CreateListener(IEndpointDefinition endpointDefinition)
    {
        var listener = new EndpointListenerFactory().CreateListener(endpointDefinition);
        _listening.SetResult();
        return listener;
    }

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await _running.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _stop.Dispose();
    }

    private sealed class OneCertificate(X509Certificate2 certificate) : ICertificateFactory
    {
        public X509Certificate GetServerCertificate(ISessionContext sessionContext) => certificate;
    }
}
