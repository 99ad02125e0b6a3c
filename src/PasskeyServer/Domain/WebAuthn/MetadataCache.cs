using PasskeyServer.Platform.Settings;

namespace PasskeyServer.Domain.WebAuthn;

/// <summary>Keeps the last good metadata BLOB. Only a registration that needs it ever causes a read.</summary>
internal sealed partial class MetadataCache(TimeProvider clock, ILogger<MetadataCache> logger)
{
    public static readonly TimeSpan RetryAfter = TimeSpan.FromMinutes(1);

    // The FIDO Alliance's server limits how often it may be asked; a file costs little.
    private static readonly TimeSpan s_downloadEvery = TimeSpan.FromDays(1);
    private static readonly TimeSpan s_retryRefreshAfter = TimeSpan.FromHours(1);
    private static readonly TimeSpan s_readFileEvery = TimeSpan.FromMinutes(5);

    private readonly Lock _lock = new();
    private (string Source, Task<Edition> Edition)? _latest;

    /// <summary>Null while no BLOB has ever loaded from these settings.</summary>
    public async Task<MetadataBlob?> GetAsync(AttestationSettings settings) => (await Current(settings)).Blob;

    private Task<Edition> Current(AttestationSettings settings)
    {
        var source = string.Join(' ', settings.MetadataRoots.Select(root => root.Thumbprint).Append(settings.Metadata?.AbsoluteUri));
        lock (_lock)
        {
            var known = _latest?.Source == source ? _latest.Value.Edition : null;
            if (known is { IsCompleted: false })
            {
                return known;
            }

            var last = known is { IsCompletedSuccessfully: true } ? known.Result : null;
            if (last is null || last.Due <= clock.GetUtcNow())
            {
                _latest = (source, Task.Run(() => LoadAsync(settings, last?.Blob)));
            }

            return _latest!.Value.Edition;
        }
    }

    private async Task<Edition> LoadAsync(AttestationSettings settings, MetadataBlob? last)
    {
        var isFile = settings.Metadata is { IsFile: true };
        try
        {
            var blob = await MetadataSource.LoadAsync(settings, clock.GetUtcNow());
            if (blob.Number < last?.Number)
            {
                // An old BLOB is as well signed as a new one, and would bring revoked models back.
                throw new InvalidDataException($"It is number {blob.Number}, older than number {last.Number}, which is in use.");
            }

            if (blob.NextUpdate < DateOnly.FromDateTime(clock.GetUtcNow().UtcDateTime))
            {
                LogOverdue(logger, blob.Number, blob.NextUpdate.Value);
            }

            return new Edition(blob, clock.GetUtcNow() + (isFile ? s_readFileEvery : s_downloadEvery));
        }
        catch (InvalidDataException e)
        {
            LogNotLoaded(logger, e.Message, last is null ? "Registrations fail until it loads." : "The last good one stays in use.");
            return new Edition(last, clock.GetUtcNow() + (last is null || isFile ? RetryAfter : s_retryRefreshAfter));
        }
    }

    [LoggerMessage(LogLevel.Error, "The BLOB at fido_mds was not loaded. {Cause} {Effect}")]
    private static partial void LogNotLoaded(ILogger logger, string cause, string effect);

    [LoggerMessage(LogLevel.Warning, "The BLOB at fido_mds, number {Number}, was due to be replaced on {Due}. It may lack revocations.")]
    private static partial void LogOverdue(ILogger logger, long number, DateOnly due);

    private sealed record Edition(MetadataBlob? Blob, DateTimeOffset Due);
}
