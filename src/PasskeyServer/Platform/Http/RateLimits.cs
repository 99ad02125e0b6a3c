using System.Net;
using System.Net.Sockets;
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

    public static readonly ApiError Overloaded =
        new(ErrorCodes.Unavailable, "The server is overloaded. Try again shortly.") { RetryAfter = TimeSpan.FromSeconds(1) };

    // A GuessLimit for each kind of secret, so that wrong recovery codes do not shut the admin out.
    public static void AddRateLimits(this IServiceCollection services) => services.AddSingleton<RequestLimits>().AddTransient<GuessLimit>();

    public static ApiError Limited(TimeSpan wait) =>
        new(ErrorCodes.RateLimited, "Too many requests came from this address. Wait as long as Retry-After says.") { RetryAfter = wait };

    public static int PerMinute(string policy, ServerSettings settings) => policy switch
    {
        Anonymous => settings.Access.RateLimitPerMinute,
        Account => AccountChangesPerMinute,
        Mail => MailPerMinute,
        _ => throw new ArgumentOutOfRangeException(nameof(policy)),
    };
}

/// <summary>What one client may do in a minute. No permits means no limit.</summary>
internal readonly record struct Share(IPAddress? Network, int Permits, string? Policy = null)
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
