using System.Threading.RateLimiting;

namespace PasskeyServer.Platform.Http;

/// <summary>
/// Counts only wrong secrets. An address that has sent too many is refused even a right one, or the limit would stop nothing.
/// </summary>
internal sealed class GuessLimit : IDisposable
{
    public const int PerMinute = 10;

    private readonly PartitionedRateLimiter<Call> _limiter =
        PartitionedRateLimiter.Create<Call, Share>(call => RateLimits.Partition(Share.Of(call.Client, call.Settings, PerMinute)));

    public ApiError? RefuseIfSpent(Call call)
    {
        using var lease = _limiter.AttemptAcquire(call, permitCount: 0);
        return lease.IsAcquired ? null : RateLimits.Limited(RateLimits.Window);
    }

    /// <summary>Counts a wrong guess, and passes its refusal on.</summary>
    public ApiError Count(Call call, ApiError refusal)
    {
        _limiter.AttemptAcquire(call).Dispose();
        return refusal;
    }

    public void Dispose() => _limiter.Dispose();
}
