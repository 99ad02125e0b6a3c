using Microsoft.EntityFrameworkCore;

namespace PasskeyServer.Storage;

internal sealed class EventStore(Database database)
{
    /// <summary>Newest first.</summary>
    public Task<List<EventRow>> ListAsync(Guid? userId, string? type, long beforeId, int count) =>
        database.ReadAsync(db => Query(db, userId, type, beforeId, count).ToListAsync());

    /// <summary>
    /// Records a refusal, which anyone can cause. It is counted into a like one of the last day, unless something else has
    /// happened to the account since. Nothing is kept of an account that was erased meanwhile.
    /// </summary>
    public Task RecordRefusalAsync(EventRow refusal) => refusal.UserId is { } userId
        ? database.WriteAsync(Authority.Standing, userId, db => MergeAsync(db, refusal))
        : database.WriteAsync(async db =>
        {
            // A made-up passkey's refusal must cost what a real one's does.
            await db.LockUserAsync(Guid.Empty);
            return await MergeAsync(db, refusal);
        });

    private static async Task<WriteResult> MergeAsync(PasskeyDb db, EventRow refusal)
    {
        var newestFirst = db.Events.Where(e => e.UserId == refusal.UserId).OrderByDescending(e => e.Id);
        var found = await newestFirst
            .Where(e => e.Type != refusal.Type || (e.Outcome == refusal.Outcome && e.PasskeyId == refusal.PasskeyId))
            .FirstOrDefaultAsync();
        var alike = found?.Type == refusal.Type && found.Time > refusal.Time.AddDays(-1) ? found.Id : 0;
        var merged = await db.Events.Where(e => e.Id == alike).ExecuteUpdateAsync(set => set
            .SetProperty(e => e.Count, e => (e.Count ?? 1) + 1)
            .SetProperty(e => e.LastTime, refusal.Time));
        if (merged == 0)
        {
            db.Events.Add(refusal);
        }

        return WriteResult.Done;
    }

    private static IQueryable<EventRow> Query(PasskeyDb db, Guid? userId, string? type, long beforeId, int count)
    {
        var events = db.Events.Where(e => e.Id < beforeId);
        events = userId is null ? events : events.Where(e => e.UserId == userId);
        // With a user, the type is hidden from the planner, which could otherwise walk every event of that type.
        events = type is null ? events : userId is null ? events.Where(e => e.Type == type) : events.Where(e => e.Type + "" == type);
        return events.OrderByDescending(e => e.Id).Take(count);
    }
}
