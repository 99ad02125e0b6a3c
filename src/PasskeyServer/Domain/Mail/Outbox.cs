using System.Threading.Channels;
using Microsoft.Extensions.Options;
using PasskeyServer.Platform.Http;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Storage;

namespace PasskeyServer.Domain.Mail;

/// <summary>Writes and sends mail off the request path, in order, with retries. The queue is in memory: it holds live tokens.</summary>
internal sealed partial class Outbox(IOptionsMonitor<ServerSettings> settings, TimeProvider clock, ILogger<Outbox> logger)
    : IHostedService, IDisposable
{
    public const int Capacity = 1000;

    private static readonly TimeSpan[] s_retryWaits = [.. new[] { 5, 30, 120, 600 }.Select(seconds => TimeSpan.FromSeconds(seconds))];

    private readonly Channel<Job> _queue = Channel.CreateBounded<Job>(Capacity);
    private readonly CancellationTokenSource _stopping = new();
    private Task _running = Task.CompletedTask;
    private SmtpLine? _line;

    /// <param name="write">Runs in the background, and gives none if there is nothing to send.</param>
    public bool TryPost(Func<Task<Letter?>> write) => TryPost(new Job(write, Failures: 0));

    /// <summary>Does nothing without a verified address or a mail server.</summary>
    public void Notify(string? verifiedAddress, Call call, Func<string, Letter> write)
    {
        if (verifiedAddress is not null && call.Settings.Mail is not null)
        {
            TryPost(() => Task.FromResult<Letter?>(write(verifiedAddress)));
        }
    }

    public void NotifyIfAddressChanged(string? formerAddress, UserRow user, Call call) =>
        Notify(formerAddress == user.Email ? null : formerAddress, call, to => Letters.AddressChanged(to, user, call));

    public Task StartAsync(CancellationToken cancellationToken)
    {
        _running = RunAsync();
        return Task.CompletedTask;
    }

    /// <summary>What is waiting gets a few seconds to leave.</summary>
    public Task StopAsync(CancellationToken cancellationToken)
    {
        _queue.Writer.TryComplete();
        _stopping.CancelAfter(TimeSpan.FromSeconds(5));
        return _running;
    }

    public void Dispose() => _line?.Dispose();

    private bool TryPost(Job job)
    {
        var posted = _queue.Writer.TryWrite(job);
        if (!posted)
        {
            LogGivenUp(logger, "the queue is full, or the server is stopping");
        }

        return posted;
    }

    private async Task RunAsync()
    {
        await foreach (var job in _queue.Reader.ReadAllAsync())
        {
            await DeliverAsync(job);
            if (_line is not null && _queue.Reader.Count == 0)
            {
                await _line.CloseAsync(_stopping.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                HangUp();
            }
        }
    }

    private async Task DeliverAsync(Job job)
    {
        try
        {
            _stopping.Token.ThrowIfCancellationRequested();
            if (await job.Write() is { } letter && settings.CurrentValue.Mail is { } mail)
            {
                // A retry sends this same letter, and makes no second token.
                job = job with { Write = () => Task.FromResult<Letter?>(letter) };
                await (_line ??= new SmtpLine()).SendAsync(letter, mail, _stopping.Token);
            }
        }
        catch (Exception fault)
        {
            HangUp();
            if (job.Failures == s_retryWaits.Length || SmtpLine.IsFinal(fault) || _stopping.IsCancellationRequested)
            {
                LogGivenUp(logger, fault.Message);
                return;
            }

            var wait = s_retryWaits[job.Failures];
            _ = Task.Delay(wait, clock).ContinueWith(_ => TryPost(job with { Failures = job.Failures + 1 }), TaskScheduler.Default);
            LogRetry(logger, wait.TotalSeconds, fault.Message);
        }
    }

    private void HangUp()
    {
        _line?.Dispose();
        _line = null;
    }

    [LoggerMessage(LogLevel.Warning, "A mail could not be sent, and will be tried again in {Seconds} s: {Cause}")]
    private static partial void LogRetry(ILogger logger, double seconds, string cause);

    [LoggerMessage(LogLevel.Error, "A mail was not sent: {Cause}")]
    private static partial void LogGivenUp(ILogger logger, string cause);

    private sealed record Job(Func<Task<Letter?>> Write, int Failures);
}
