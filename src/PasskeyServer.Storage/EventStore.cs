using Microsoft.EntityFrameworkCore;

namespace PasskeyServer.Storage;

/// <param name="Refused">True for refusals alone, false for all else.</param>
/// <param name="Until">The first moment that is left out.</param>
internal sealed record EventSearch(
    Guid? UserId = null, string? Type = null, bool? Refused = null, DateTime? From = null, DateTime? Until = null);

internal sealed class EventStore(Database database)
{
    /// <summary>Newest first.</summary>
    public Task<List<EventRow>> ListAsync(EventSearch search, long beforeId, int count) => database.ReadAsync(async db =>
    {
        var events = Matching(db.Events, search);
        if (search.From is { } from)
        {
            var firstId = await db.FirstIdFromAsync(from - EventTimes.Slack);
            events = events.Where(e => e.Id >= firstId && e.Time >= from);
        }

        if (search.Until is { } until)
        {
            beforeId = Math.Min(beforeId, await db.FirstIdFromAsync(until + EventTimes.Slack));
            events = events.Where(e => e.Time < until);
        }

        return await events.Where(e => e.Id < beforeId).OrderByDescending(e => e.Id).Take(count).ToListAsync();
    });

    /// <summary>
    /// Records a refusal, which anyone can cause. It is counted into a like one of the last day, unless something else has
    /// happened to the account since. Nothing is kept of an account that was erased meanwhile.
    /// </summary>
    public Task RecordRefusalAsync(EventRow refusal) => refusal.UserId is { } userId
        ? database.WriteAsync(Authority.Standing, userId, db => MergeAsync(db, refusal))
        : database.WriteAsync(async db =>
        {
            // A made-up passkey's refusal must cost what a real one's does.
            await db.RunAsync(Locks.User(Guid.Empty));
            await MergeAsync(db, refusal);
            await db.SaveChangesAsync();
            return await db.RunAsync(AccountStates.Restate(Guid.Empty));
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

    // Joining a column to '' hides it from the planner, which must take the narrowest index: the user's, the refusals', the type's.
    private static IQueryable<EventRow> Matching(IQueryable<EventRow> events, EventSearch search)
    {
        var (userId, type) = (search.UserId, search.Type);
        events = userId is null ? events : events.Where(e => e.UserId == userId);
        events = search.Refused switch
        {
            true when userId is null => events.Where(e => e.Outcome != EventRow.Success),
            { } refused => events.Where(e => e.Outcome + "" != EventRow.Success == refused),
            null => events,
        };
        return type is null ? events
            : userId is null && search.Refused != true ? events.Where(e => e.Type == type)
            : events.Where(e => e.Type + "" == type);
    }
}
