namespace PasskeyServer.Storage;

/// <summary>Finishes every deletion that has begun, whichever process began it.</summary>
internal sealed class InterruptedDeletions(Database database, AppStore apps, GroupStore groups)
{
    public async Task FinishAsync(DateTime now, CancellationToken stopping = default)
    {
        await apps.FinishDeletingAsync(id: null, now, stopping);
        await groups.FinishDeletingAsync(name: null, now, stopping);
        await new ErasedHistory(database).FinishAsync(userId: null, stopping);
    }
}
