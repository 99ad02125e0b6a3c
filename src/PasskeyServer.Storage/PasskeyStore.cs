using Microsoft.EntityFrameworkCore;

namespace PasskeyServer.Storage;

internal sealed class PasskeyStore(Database database)
{
    public Task<List<PasskeyRow>> ListAsync(Guid userId) =>
        database.ReadAsync(db => db.Passkeys.Where(p => p.UserId == userId).ToListAsync());

    public Task<PasskeyRow?> FindAsync(Guid userId, byte[] id) =>
        database.ReadAsync(db => db.Passkeys.SingleOrDefaultAsync(p => p.Id == id && p.UserId == userId));

    public Task<WriteResult> RenameAsync(Authority by, Guid userId, byte[] id, string name, EventRow record) =>
        database.WriteAsync(by, userId, async db =>
        {
            db.Events.Add(record);
            var renamed = await db.Passkeys.Where(p => p.Id == id && p.UserId == userId)
                .ExecuteUpdateAsync(set => set.SetProperty(p => p.Name, name));
            return renamed == 1 ? WriteResult.Done : WriteResult.NotFound;
        });

    /// <param name="id">None for all of the user's passkeys.</param>
    /// <param name="mustRemain">How many the user must still have.</param>
    public Task<WriteResult> RemoveAsync(Authority by, Guid userId, byte[]? id, int mustRemain, Func<PasskeyRow, EventRow> record) =>
        database.WriteAsync(by, userId, async db =>
        {
            var held = await db.Passkeys.Where(p => p.UserId == userId).ToListAsync();
            var removed = held.FindAll(passkey => id is null || passkey.Id.AsSpan().SequenceEqual(id));
            if (id is not null && removed.Count == 0)
            {
                return WriteResult.NotFound;
            }

            if (held.Count - removed.Count < mustRemain)
            {
                return WriteResult.LastPasskey;
            }

            if (removed.ConvertAll(passkey => record(passkey)) is [var cause, ..] records)
            {
                db.Events.AddRange(records);
                await new Revocation(db, cause).PasskeysAsync(userId, removed, keptSession: by.Provenance.SessionId);
            }

            return WriteResult.Done;
        });
}
