using PasskeyServer.Platform.Settings;
using PasskeyServer.Storage;

namespace PasskeyServer.Domain.WebAuthn;

/// <summary>Keeps the last good metadata BLOB. Only a registration that needs it ever causes a read.</summary>
/// <param name="database">Where downloads are shared. With none, each process makes its own.</param>
internal sealed partial class MetadataCache(TimeProvider clock, ILogger<MetadataCache> logger, Database? database = null)
{
    public static readonly TimeSpan RetryAfter = TimeSpan.FromMinutes(1);

    // The FIDO Alliance's server limits how often it may be asked; a file costs little.
    private static readonly TimeSpan s_downloadEvery = TimeSpan.FromDays(1);
    private static readonly TimeSpan s_retryRefreshAfter = TimeSpan.FromHours(1);
    private static readonly TimeSpan s_readFileEvery = TimeSpan.FromMinutes(5);

    // One wrong Retry-After must not end the refreshes for good.
    private static readonly TimeSpan s_longestWait = TimeSpan.FromDays(7);

    private readonly Lock _lock = new();
    private (string Source, Task<MetadataEdition> Edition)? _latest;

    /// <summary>Null while no BLOB has ever loaded from these settings.</summary>
    public async Task<MetadataBlob?> GetAsync(AttestationSettings settings) => (await CurrentAsync(settings)).Blob;

    public Task<MetadataEdition> CurrentAsync(AttestationSettings settings)
    {
        var source = KeptMetadata.SourceOf(settings);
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

    private async Task<MetadataEdition> LoadAsync(AttestationSettings settings, MetadataBlob? last)
    {
        var kept = database is null || settings.Metadata!.IsFile ? null : new KeptMetadata(new FactStore(database), settings);
        MetadataEdition? shared = null;
        await ShareAsync(kept, async store => shared = await store.ReadAsync());
        last = last is null || shared?.Blob?.Number > last.Number ? shared?.Blob : last;
        if (shared?.Due > clock.GetUtcNow())
        {
            if (shared.Fault is not null)
            {
                LogNotLoaded(logger, shared.Fault, EffectOfFault(last));
            }

            return shared with { Blob = last };
        }

        var (edition, download) = await ReadAsync(settings, last);
        await ShareAsync(kept, store => store.WriteAsync(edition, download, clock.GetUtcNow()));
        return edition;
    }

    private async Task<(MetadataEdition Edition, byte[]? File)> ReadAsync(AttestationSettings settings, MetadataBlob? last)
    {
        var isFile = settings.Metadata!.IsFile;
        try
        {
            var file = await MetadataSource.ReadAsync(settings.Metadata, clock.GetUtcNow());
            var blob = MetadataSource.Verify(file, settings, clock.GetUtcNow());
            if (blob.Number < last?.Number)
            {
                // An old BLOB is as well signed as a new one, and would bring revoked models back.
                throw new InvalidDataException($"It is number {blob.Number}, older than number {last.Number}, which is in use.");
            }

            if (blob.NextUpdate < DateOnly.FromDateTime(clock.GetUtcNow().UtcDateTime))
            {
                LogOverdue(logger, blob.Number, blob.NextUpdate.Value);
            }

            return (new MetadataEdition(blob, clock.GetUtcNow() + (isFile ? s_readFileEvery : s_downloadEvery)), file);
        }
        catch (InvalidDataException e)
        {
            LogNotLoaded(logger, e.Message, EffectOfFault(last));
            var usual = last is null || isFile ? RetryAfter : s_retryRefreshAfter;
            var wait = Math.Clamp(MetadataSource.WaitAskedBy(e)?.Ticks ?? 0, usual.Ticks, s_longestWait.Ticks);
            return (new MetadataEdition(last, clock.GetUtcNow().AddTicks(wait), e.Message), null);
        }
    }

    // A database that fails here costs one more download, and nothing else.
    private async Task ShareAsync(KeptMetadata? kept, Func<KeptMetadata, Task> use)
    {
        try
        {
            await (kept is null ? Task.CompletedTask : use(kept));
        }
        catch (Exception fault) when (Database.FaultBehind(fault) is { } cause)
        {
            LogNotShared(logger, cause.Message);
        }
    }

    private static string EffectOfFault(MetadataBlob? last) =>
        last is null ? "Registrations fail until it loads." : "The last good one stays in use.";

    [LoggerMessage(LogLevel.Error, "The BLOB at fido_mds was not loaded. {Cause} {Effect}")]
    private static partial void LogNotLoaded(ILogger logger, string cause, string effect);

    [LoggerMessage(LogLevel.Warning, "The BLOB at fido_mds, number {Number}, was due to be replaced on {Due}. It may lack revocations.")]
    private static partial void LogOverdue(ILogger logger, long number, DateOnly due);

    [LoggerMessage(LogLevel.Warning, "The BLOB from fido_mds cannot be shared through the database: {Cause}")]
    private static partial void LogNotShared(ILogger logger, string cause);
}
