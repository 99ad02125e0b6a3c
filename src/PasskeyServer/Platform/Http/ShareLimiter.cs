using System.Threading.RateLimiting;

namespace PasskeyServer.Platform.Http;

/// <summary>Counts what each client has used of its <see cref="Share"/> in this minute.</summary>
internal sealed class ShareLimiter : IDisposable
{
    // Made on first use, since each wakes ten times a second, and a hundred realms have several apiece.
    private readonly Lazy<PartitionedRateLimiter<Share>> _limiter = new(() => PartitionedRateLimiter.Create<Share, Share>(Partition));

    public bool TryTake(Share share) => share.Permits == 0 || TryAcquire(share, 1);

    public bool IsSpent(Share share) => share.Permits > 0 && _limiter.IsValueCreated && !TryAcquire(share, 0);

    public void Dispose()
    {
        if (_limiter.IsValueCreated)
        {
            _limiter.Value.Dispose();
        }
    }

    // The size is part of the key, so that a changed setting holds at once.
    private static RateLimitPartition<Share> Partition(Share share) => RateLimitPartition.GetFixedWindowLimiter(
        share, key => new FixedWindowRateLimiterOptions { PermitLimit = key.Permits, Window = RateLimits.Window });

    private bool TryAcquire(Share share, int permits)
    {
        using var lease = _limiter.Value.AttemptAcquire(share, permits);
        return lease.IsAcquired;
    }
}
