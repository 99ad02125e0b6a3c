using Npgsql;

namespace PasskeyServer.Storage;

/// <summary>
/// A batch changes many users' rows without holding those users' locks, so on PostgreSQL it can deadlock with one of their requests.
/// It calls <see cref="PasskeyDb.GiveWayAsync"/> first, and is then the one that is undone and repeated.
/// </summary>
internal static class GivingWay
{
    private const int MaxTries = 10;

    public static async Task<WriteResult> WriteGivingWayAsync(
        this Database database, Authority by, Func<PasskeyDb, Task<WriteResult>> write)
    {
        for (var tries = 1; ; tries++)
        {
            try
            {
                return await database.WriteAsync(by, write);
            }
            catch (Exception fault) when (tries < MaxTries && Database.FaultBehind(fault)?.SqlState == PostgresErrorCodes.LockNotAvailable)
            {
                // The request that was in the way has had its turn.
            }
        }
    }

    public static Task ChangeGivingWayAsync(this Database database, Func<PasskeyDb, Task> change) =>
        database.WriteGivingWayAsync(Authority.Standing, async db =>
        {
            await change(db);
            return WriteResult.Done;
        });
}
