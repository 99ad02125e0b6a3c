using Microsoft.EntityFrameworkCore;
using PasskeyServer.Storage.Sqlite;

namespace PasskeyServer.Storage;

internal sealed class KeyStore(Database database)
{
    public Task<List<KeyRow>> ListAsync() => database.QueryAsync(
        "SELECT id, purpose, encrypted, active_from FROM keys ORDER BY active_from, id",
        row => new KeyRow(
            row.GetString(0),
            (KeyPurpose)row.GetInt32(1),
            row.GetFieldValue<byte[]>(2),
            row.GetValue(3) is long stored ? SqliteValues.ToTime(stored) : row.GetDateTime(3)));

    /// <summary>Removes and adds keys in one transaction.</summary>
    public Task ReplaceAsync(IReadOnlyList<string> remove, IReadOnlyList<KeyRow> add, params EventRow[] events) =>
        database.ChangeAsync(async db =>
        {
            await db.Keys.Where(key => remove.Contains(key.Id)).ExecuteDeleteAsync();
            db.Keys.AddRange(add);
            db.Events.AddRange(events);
        });
}
