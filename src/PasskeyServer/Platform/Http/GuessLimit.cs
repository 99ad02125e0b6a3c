namespace PasskeyServer.Platform.Http;

/// <summary>
/// Counts only wrong secrets. An address that has sent too many is refused even a right one, or the limit would stop nothing.
/// </summary>
internal sealed class GuessLimit : IDisposable
{
    public const int PerMinute = 10;

    private readonly ShareLimiter _limiter = new();

    public ApiError? RefuseIfSpent(Call call) => _limiter.IsSpent(ShareOf(call)) ? RateLimits.Limited(RateLimits.Window) : null;

    /// <summary>Counts a wrong guess, and passes its refusal on.</summary>
    public ApiError Count(Call call, ApiError refusal)
    {
        _limiter.TryTake(ShareOf(call));
        return refusal;
    }

    public void Dispose() => _limiter.Dispose();

    private static Share ShareOf(Call call) => Share.Of(call.Client, call.Settings, PerMinute);
}
