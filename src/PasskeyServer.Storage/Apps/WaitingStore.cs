using Microsoft.EntityFrameworkCore;

namespace PasskeyServer.Storage;

/// <summary>Pushed requests and devices' requests, from when an app makes them until a person answers.</summary>
internal sealed class WaitingStore(Database database)
{
    /// <summary><see cref="WriteResult.NotFound"/> if the app is gone, and <see cref="WriteResult.UserCodeTaken"/>.</summary>
    public Task<WriteResult> AddAsync<T>(T request)
        where T : class, IWaitingRequest => database.WriteAsync(async db =>
    {
        var appId = request.AppId;
        if (await db.RunAsync(Locks.App(appId).OrElse(WriteResult.NotFound)) != WriteResult.Done)
        {
            return WriteResult.NotFound;
        }

        var others = db.Set<T>().Where(r => r.AppId == appId);
        var surplus = others.OrderByDescending(r => r.ExpiresAt).Skip(IWaitingRequest.MaxPerApp - 1).Select(r => (DateTime?)r.ExpiresAt);
        if (await surplus.FirstOrDefaultAsync() is { } end)
        {
            await others.Where(r => r.ExpiresAt <= end).ExecuteDeleteAsync();
        }

        return await db.TryInsertAsync(request) ? WriteResult.Done : WriteResult.UserCodeTaken;
    });

    public Task<PushedRequestRow?> FindPushedAsync(byte[] hash, DateTime now) =>
        database.ReadAsync(db => db.PushedRequests.SingleOrDefaultAsync(p => p.Hash == hash && p.ExpiresAt > now));

    /// <summary>Expired or not: a device is told which.</summary>
    public Task<DeviceRequestRow?> FindDeviceAsync(Guid id) =>
        database.ReadAsync(db => db.DeviceRequests.SingleOrDefaultAsync(d => d.Id == id));

    public Task NotePollAsync(Guid id, DateTime now) => database.ChangeAsync(db =>
        db.DeviceRequests.Where(d => d.Id == id).ExecuteUpdateAsync(set => set.SetProperty(d => d.PolledAt, now)));

    /// <summary>Looks a user code up, and records a miss. The user's lock lets no guess pass while another is being counted.</summary>
    /// <param name="since">Nothing is looked up for a user with <paramref name="maxMisses"/> such records since then.</param>
    public async Task<(DeviceRequestRow? Found, bool TooMany)> GuessAsync(
        Authority authority, byte[] userCodeHash, EventRow miss, int maxMisses, DateTime since)
    {
        (DeviceRequestRow? Found, bool TooMany) result = default;
        await database.WriteAsync(authority, miss.UserId!.Value, async db =>
        {
            var misses = db.Events.Where(e => e.UserId == miss.UserId && e.Type == miss.Type).OrderByDescending(e => e.Id).Take(maxMisses);
            var tooMany = await misses.CountAsync(e => e.Time > since) == maxMisses;
            var waiting = db.DeviceRequests.Where(d => d.UserCodeHash == userCodeHash && d.ExpiresAt > miss.Time && !d.Denied);
            result = (tooMany ? null : await waiting.SingleOrDefaultAsync(), tooMany);
            db.Events.AddRange(result is (null, false) ? [miss] : []);
            return WriteResult.Done;
        });
        return result;
    }

    /// <summary>A device's request stays, so that its next poll learns the answer.</summary>
    public Task<WriteResult> DenyAsync(Authority authority, Guid userId, IWaitingRequest request) => database.CommitAsync(
        authority,
        userId,
        request is DeviceRequestRow device
            ? new Sql("UPDATE device_requests SET denied = TRUE WHERE id = $1", device.Id).OrElse(WriteResult.NotFound)
            : Take(request));

    /// <summary>Refuses if someone else has answered it.</summary>
    internal static Sql Take(IWaitingRequest request) => (request switch
    {
        PushedRequestRow pushed => new Sql("DELETE FROM pushed_requests WHERE hash = $1", pushed.Hash),
        DeviceRequestRow device => new Sql("DELETE FROM device_requests WHERE id = $1 AND NOT denied", device.Id),
        _ => throw new ArgumentOutOfRangeException(nameof(request)),
    }).OrElse(WriteResult.NotFound);
}
