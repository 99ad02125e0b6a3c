using System.Threading.Channels;
using Microsoft.Extensions.Options;
using PasskeyServer.Contracts;
using PasskeyServer.Platform.Http;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Storage;

namespace PasskeyServer.Domain.Mail;

/// <summary>
/// Writes and sends mail off the request path, with retries. Someone is waiting for each link, so links go before notices, and
/// each has a queue of its own. The queues are in memory: they hold live tokens.
/// </summary>
internal sealed partial class Outbox(
    IOptionsMonitor<ServerSettings> settings, JobFailureStore failures, TimeProvider clock, ILogger<Outbox> logger)
    : IHostedService, IDisposable
{
    public const int Capacity = 1000;

    public static readonly ApiError Full =
        new(ErrorCodes.Unavailable, "Too much mail is waiting. Try again shortly.") { RetryAfter = TimeSpan.FromSeconds(30) };

    private static readonly TimeSpan[] s_retryWaits = [.. new[] { 5, 30, 120, 600 }.Select(seconds => TimeSpan.FromSeconds(seconds))];

    private readonly Channel<Job> _links = Channel.CreateBounded<Job>(Capacity);
    private readonly Channel<Job> _notices = Channel.CreateBounded<Job>(Capacity);
    private readonly SemaphoreSlim _posted = new(0);
    private readonly NoticeLimit _noticeLimit = new();
    private readonly CancellationTokenSource _stopping = new();
    private Task _running = Task.CompletedTask;
    private SmtpLine? _line;

    /// <summary>False in a command, which ends before anything in the queue would be sent.</summary>
    public bool IsRunning => !_running.IsCompleted;

    /// <param name="write">Runs in the background, and gives none if there is nothing to send.</param>
    public bool TryPostLink(Func<Task<Letter?>> write) => TryPost(new Job(_links, write, Failures: 0));

    /// <summary>Does nothing without a verified address or a mail server.</summary>
    public void Notify(string? verifiedAddress, Call call, Func<string, Letter> write)
    {
        if (verifiedAddress is not null && call.Settings.Mail is not null && write(verifiedAddress) is var letter
            && _noticeLimit.Admits(letter, call.Now))
        {
            TryPost(new Job(_notices, () => Task.FromResult<Letter?>(letter), Failures: 0));
        }
    }

    public void NotifyIfAddressChanged((string? Address, string? Languages) former, UserRow user, Call call) =>
        Notify(former.Address == user.Email ? null : former.Address, call, to => Letters.AddressChanged(to, former.Languages, user, call));

    public Task StartAsync(CancellationToken cancellationToken)
    {
        _running = RunAsync();
        return Task.CompletedTask;
    }

    /// <summary>What is waiting gets a few seconds to leave.</summary>
    public Task StopAsync(CancellationToken cancellationToken)
    {
        _links.Writer.TryComplete();
        _notices.Writer.TryComplete();
        _posted.Release();
        _stopping.CancelAfter(TimeSpan.FromSeconds(5));
        return _running;
    }

    public void Dispose() => _line?.Dispose();

    private bool TryPost(Job job)
    {
        var posted = job.Queue.Writer.TryWrite(job);
        if (posted)
        {
            _posted.Release();
        }
        else
        {
            LogGivenUp(logger, "the queue is full, or the server is stopping");
        }

        return posted;
    }

    // None once the server is stopping and both queues are empty.
    private async Task<Job?> NextAsync()
    {
        await _posted.WaitAsync();
        return _links.Reader.TryRead(out var job) || _notices.Reader.TryRead(out job) ? job : null;
    }

    private async Task RunAsync()
    {
        while (await NextAsync() is { } job)
        {
            await DeliverAsync(job);
            if (_line is not null && _links.Reader.Count + _notices.Reader.Count == 0)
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
                await failures.ClearAsync(BackgroundJob.Mail);
            }
        }
        catch (Exception fault)
        {
            HangUp();
            var failure = MailFailure.Of(fault);
            if (!_stopping.IsCancellationRequested)
            {
                await failure.NoteAsync(failures, clock.Now());
            }

            if (job.Failures == s_retryWaits.Length || failure.IsPermanent || _stopping.IsCancellationRequested)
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

    private sealed record Job(Channel<Job> Queue, Func<Task<Letter?>> Write, int Failures);
}
