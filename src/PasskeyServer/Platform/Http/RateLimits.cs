using System.Net;
using System.Net.Sockets;
using System.Threading.RateLimiting;
using Microsoft.AspNetCore.RateLimiting;
using Microsoft.Extensions.Options;
using PasskeyServer.Contracts;
using PasskeyServer.Platform.Settings;

namespace PasskeyServer.Platform.Http;

/// <summary>Limits per client address, never per account: a stranger must not be able to use up someone else's share.</summary>
internal static class RateLimits
{
    public const string Anonymous = "anonymous";
    public const string Account = "account";
    public const string Mail = "mail";

    public const int AccountChangesPerMinute = 600;
    public const int MailPerMinute = 5;
    public const int MaxRequestsAtWork = 512;

    public static readonly TimeSpan Window = TimeSpan.FromMinutes(1);

    private static readonly ApiError s_overloaded =
        new(ErrorCodes.Unavailable, "The server is overloaded. Try again shortly.") { RetryAfter = TimeSpan.FromSeconds(1) };

    public static void AddRateLimits(this IServiceCollection services)
    {
        // One for each kind of secret, so that wrong recovery codes do not shut the admin out.
        services.AddTransient<GuessLimit>();
        services.AddRateLimiter(_ => { });
        services.AddOptions<RateLimiterOptions>().Configure((RateLimiterOptions limits, IOptionsMonitor<ServerSettings> settings) =>
        {
            limits.AddPolicy(
                Anonymous, context => PerMinute(context, settings.CurrentValue, settings.CurrentValue.Access.RateLimitPerMinute));
            limits.AddPolicy(Account, context => PerMinute(context, settings.CurrentValue, AccountChangesPerMinute));
            limits.AddPolicy(Mail, context => PerMinute(context, settings.CurrentValue, MailPerMinute));
            limits.GlobalLimiter = PartitionedRateLimiter.Create<HttpContext, bool>(AtWork);
            limits.OnRejected = (rejected, _) => new ValueTask(
                (rejected.Lease.TryGetMetadata(MetadataName.RetryAfter, out var wait) ? Limited(wait) : s_overloaded)
                .ExecuteAsync(rejected.HttpContext));
        });
    }

    public static ApiError Limited(TimeSpan wait) =>
        new(ErrorCodes.RateLimited, "Too many requests came from this address. Wait as long as Retry-After says.") { RetryAfter = wait };

    /// <summary>The size is part of the key, so that a changed setting holds at once.</summary>
    public static RateLimitPartition<Share> Partition(Share share) => share.Permits == 0
        ? RateLimitPartition.GetNoLimiter(default(Share))
        : RateLimitPartition.GetFixedWindowLimiter(
            share, key => new FixedWindowRateLimiterOptions { PermitLimit = key.Permits, Window = Window });

    private static RateLimitPartition<Share> PerMinute(HttpContext context, ServerSettings settings, int permits) =>
        Partition(Share.Of(Call.ClientOf(context), settings, permits));

    // The page's files take no place: a slow download would hold one for long.
    private static RateLimitPartition<bool> AtWork(HttpContext context) => AccessRule.Of(context) is null
        ? RateLimitPartition.GetNoLimiter(false)
        : RateLimitPartition.GetConcurrencyLimiter(true, _ => new ConcurrencyLimiterOptions { PermitLimit = MaxRequestsAtWork });
}

/// <summary>What one client may do in a minute. No permits means no limit.</summary>
internal readonly record struct Share(IPAddress? Network, int Permits)
{
    public static Share Of(IPAddress? client, ServerSettings settings, int permits)
    {
        if (client?.AddressFamily == AddressFamily.InterNetworkV6)
        {
            // One subscriber has a whole /64 to choose addresses from.
            var bytes = client.GetAddressBytes();
            bytes.AsSpan(8).Clear();
            client = new IPAddress(bytes);
        }

        return new Share(client, settings.Access.RateLimitPerMinute == 0 ? 0 : permits);
    }
}
