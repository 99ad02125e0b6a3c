using Microsoft.EntityFrameworkCore;

namespace PasskeyServer.Storage;

/// <summary>Ids follow time, so halving finds a moment in the audit trail, and no sign-in pays for an index on it.</summary>
internal static class EventTimes
{
    /// <summary>An event has the time at which its request began, so it may stand this far out of order.</summary>
    public static readonly TimeSpan Slack = TimeSpan.FromMinutes(5);

    /// <summary>The id from which the events are of this time or later.</summary>
    /// <param name="low">An id that is known not to lie beyond it.</param>
    public static async Task<long> FirstIdFromAsync(this PasskeyDb db, DateTime time, long low = 0)
    {
        var high = (await db.Events.MaxAsync(e => (long?)e.Id) ?? 0) + 1;

        // The first look, at the lower end, settles a quiet stretch.
        for (var middle = low; low < high; middle = low + ((high - low) / 2))
        {
            var next = await db.Events.Where(e => e.Id >= middle).OrderBy(e => e.Id).Select(e => new { e.Id, e.Time }).FirstOrDefaultAsync();
            (low, high) = next is null || next.Time >= time ? (low, middle) : (next.Id + 1, high);
        }

        return low;
    }
}
