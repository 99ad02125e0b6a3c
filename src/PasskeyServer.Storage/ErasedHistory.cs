using Microsoft.EntityFrameworkCore;

namespace PasskeyServer.Storage;

/// <summary>Takes erased users out of the audit trail, in batches. An instance serves one caller, and remembers how far it got.</summary>
internal sealed class ErasedHistory(Database database)
{
    private readonly Dictionary<Guid, long> _actedUpTo = [];

    /// <summary>In the transaction that erases the user. A short history needs no other.</summary>
    public async Task BeginAsync(PasskeyDb db, Guid userId)
    {
        await db.BeginDeletionAsync(DeletionKind.History, userId.ToString());
        await DeleteBatchAsync(db, userId.ToString());
    }

    /// <param name="userId">None for every user.</param>
    public Task FinishAsync(Guid? userId, CancellationToken stopping = default) =>
        database.FinishDeletionsAsync(DeletionKind.History, userId?.ToString(), DeleteBatchAsync, stopping);

    private async Task DeleteBatchAsync(PasskeyDb db, string subject)
    {
        // Two admins' erasures can meet in the events of what they did to each other.
        await db.RunAsync(Locks.Admins);
        var id = Guid.Parse(subject);

        // What they did as an admin stays on record, but not from where.
        var after = _actedUpTo.GetValueOrDefault(id);
        var acted = await db.Events.Where(e => e.ActorId == id && e.Id > after)
            .OrderBy(e => e.Id).Select(e => e.Id).Take(SweepStore.BatchSize).ToListAsync();
        var upTo = _actedUpTo[id] = acted.LastOrDefault(after);
        await db.Events.Where(e => e.ActorId == id && e.Id > after && e.Id <= upTo)
            .ExecuteUpdateAsync(set => set.SetProperty(e => e.Address, (string?)null));

        var deleted = await db.Events.Where(e => e.UserId == id && e.Type != "user_deleted")
            .OrderBy(e => e.Id).Take(SweepStore.BatchSize).ExecuteDeleteAsync();
        if (acted.Count < SweepStore.BatchSize && deleted < SweepStore.BatchSize)
        {
            await db.EndDeletionAsync(DeletionKind.History, subject);
        }
    }
}
