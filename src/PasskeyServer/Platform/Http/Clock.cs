namespace PasskeyServer.Platform.Http;

internal static class Clock
{
    /// <summary>In whole milliseconds, so that a time reads back from either database as it was written.</summary>
    public static DateTime Now(this TimeProvider clock)
    {
        var now = clock.GetUtcNow().UtcDateTime;
        return now.AddTicks(-(now.Ticks % TimeSpan.TicksPerMillisecond));
    }
}
