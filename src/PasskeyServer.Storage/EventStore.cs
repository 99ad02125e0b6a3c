using Microsoft.EntityFrameworkCore;

namespace PasskeyServer.Storage;

internal sealed class EventStore(Database database)
{
    /// <summary>Newest first.</summary>
    public Task<List<EventRow>> ListAsync(Guid? userId, string? type, long beforeId, int count) =>
        database.ReadAsync(db => Query(db, userId, type, beforeId, count).ToListAsync());

    private static IQueryable<EventRow> Query(PasskeyDb db, Guid? userId, string? type, long beforeId, int count)
    {
        var events = db.Events.Where(e => e.Id < beforeId);
        events = userId is null ? events : events.Where(e => e.UserId == userId);
        // With a user, the type is hidden from the planner, which could otherwise walk every event of that type.
        events = type is null ? events : userId is null ? events.Where(e => e.Type == type) : events.Where(e => e.Type + "" == type);
        return events.OrderByDescending(e => e.Id).Take(count);
    }
}
