using System.Threading.RateLimiting;
using Microsoft.AspNetCore.RateLimiting;
using Microsoft.Extensions.Options;
using PasskeyServer.Platform.Settings;

namespace PasskeyServer.Platform.Http;

/// <summary>Holds each API request to the cap on requests at work, and to its route's policy of <see cref="RateLimits"/>.</summary>
/// <remarks>The framework's middleware never stops its limiter's timer, which would keep a removed realm in memory for good.</remarks>
internal sealed class RequestLimits(IOptionsMonitor<ServerSettings> settings) : IDisposable
{
    private readonly ConcurrencyLimiter _atWork = new(new ConcurrencyLimiterOptions { PermitLimit = RateLimits.MaxRequestsAtWork });
    private readonly ShareLimiter _perMinute = new();

    public async Task EnforceAsync(HttpContext context, RequestDelegate next)
    {
        // The page's files take no place: a slow download would hold one for long.
        using var place = AccessRule.Of(context) is null ? null : _atWork.AttemptAcquire();
        var refusal = place is { IsAcquired: false } ? RateLimits.Overloaded : RefuseIfSpent(context);
        await (refusal?.ExecuteAsync(context) ?? next(context));
    }

    public void Dispose()
    {
        _atWork.Dispose();
        _perMinute.Dispose();
    }

    private ApiError? RefuseIfSpent(HttpContext context)
    {
        if (context.GetEndpoint()?.Metadata.GetMetadata<EnableRateLimitingAttribute>()?.PolicyName is not { } policy)
        {
            return null;
        }

        var current = settings.CurrentValue;
        var share = Share.Of(Call.ClientOf(context), current, RateLimits.PerMinute(policy, current)) with { Policy = policy };
        return _perMinute.TryTake(share) ? null : RateLimits.Limited(RateLimits.Window);
    }
}
