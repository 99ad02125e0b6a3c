using Microsoft.EntityFrameworkCore;

namespace PasskeyServer.Storage;

/// <summary>
/// Finds the id up to which the audit trail is whole. On PostgreSQL a transaction may commit its event after one with a higher id, so
/// an id is safe only once every transaction that was writing events when it appeared has ended. For one caller at a time.
/// </summary>
internal sealed class EventHorizon(Database database)
{
    private long _whole;
    private (long Newest, List<string> Writers) _watched = (0, []);

    public Task<long> AdvanceAsync() => database.ReadAsync(async db =>
    {
        // In this order: whoever drew a lower id than the newest is then either done or listed.
        var newest = await db.NewestEventIdAsync();
        var writers = await db.ListEventWritersAsync();
        if (!_watched.Writers.Intersect(writers).Any())
        {
            (_whole, _watched) = (writers is [] ? newest : _watched.Newest, (newest, writers));
        }

        return _whole;
    });
}
