using System.Threading.RateLimiting;
using PasskeyServer.Platform.Http;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Storage;

namespace PasskeyServer.Domain.Mail;

/// <summary>
/// Sends a mail while its request waits, so that the caller learns the outcome. It is for callers who are signed in. It does not use the
/// <see cref="Outbox"/>, whose length would show them whether a stranger's request had found an account.
/// </summary>
internal sealed partial class DirectMail(JobFailureStore failures, TimeProvider clock, ILogger<DirectMail> logger) : IDisposable
{
    private static readonly TimeSpan s_timeout = TimeSpan.FromSeconds(10);

    // A mail server that hangs must not fill the server with waiting requests.
    private readonly ConcurrencyLimiter _connections = new(new ConcurrencyLimiterOptions { PermitLimit = 4, QueueLimit = 60 });

    /// <returns>Null if the mail server took it.</returns>
    public async Task<MailFailure?> SendAsync(Letter letter, MailSettings settings)
    {
        var failure = await TryOnceAsync(letter, settings);
        await (failure?.NoteAsync(failures, clock.Now()) ?? failures.ClearAsync(BackgroundJob.Mail));
        return failure;
    }

    public void Dispose() => _connections.Dispose();

    private async Task<MailFailure?> TryOnceAsync(Letter letter, MailSettings settings)
    {
        using var timeout = new CancellationTokenSource(s_timeout, clock);
        try
        {
            using var permit = await _connections.AcquireAsync(cancellationToken: timeout.Token);
            if (!permit.IsAcquired)
            {
                throw new IOException("Too much mail is waiting for the mail server.");
            }

            using var line = new SmtpLine();
            await line.SendAsync(letter, settings, timeout.Token);
            await line.CloseAsync(timeout.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            return null;
        }
        catch (Exception fault) when (timeout.IsCancellationRequested)
        {
            var cause = $"The mail server gave no answer within {s_timeout.TotalSeconds} seconds.";
            LogFailed(logger, cause);
            return MailFailure.Of(fault) with { Cause = cause };
        }
        catch (Exception fault)
        {
            LogFailed(logger, fault.Message);
            return MailFailure.Of(fault);
        }
    }

    [LoggerMessage(LogLevel.Warning, "A mail could not be sent, and whoever asked for it was told: {Cause}")]
    private static partial void LogFailed(ILogger logger, string cause);
}
