using Microsoft.Extensions.Time.Testing;

namespace PasskeyServer.TestSupport;

internal static class Clocks
{
    /// <summary>Fires no timer. Advancing by days would fire each periodic one on the way, many thousands of times.</summary>
    public static void Jump(this FakeTimeProvider clock, TimeSpan span) => clock.AdjustTime(clock.GetUtcNow() + span);
}
