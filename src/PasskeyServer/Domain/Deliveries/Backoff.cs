namespace PasskeyServer.Domain.Deliveries;

/// <summary>How long to wait after a failure: five seconds, and twice as long each time, unless the receiver asks for longer.</summary>
internal static class Backoff
{
    /// <summary>About three days of tries.</summary>
    public const int MaxTries = 80;

    private static readonly TimeSpan s_longestAsked = TimeSpan.FromDays(1);

    public static TimeSpan ForMessage(int failures, Attempt last) => After(failures, last, TimeSpan.FromHours(1));

    /// <summary>Shorter, since everything waits behind it.</summary>
    public static TimeSpan ForReceiver(int failures, Attempt last) => After(failures, last, TimeSpan.FromMinutes(5));

    private static TimeSpan After(int failures, Attempt last, TimeSpan longest)
    {
        var own = Math.Min(5 * Math.Pow(2, failures - 1), longest.TotalSeconds);
        var asked = Math.Min(last.RetryAfter?.TotalSeconds ?? 0, s_longestAsked.TotalSeconds);
        return TimeSpan.FromSeconds(Math.Ceiling(Math.Max(own, asked)));
    }
}
