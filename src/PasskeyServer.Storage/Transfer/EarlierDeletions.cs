namespace PasskeyServer.Storage.Transfer;

/// <summary>
/// Releases up to 1.1.0 recorded a deletion only in the audit trail. This copies those to <see cref="Deletions"/> once, before they
/// expire. A migration could not, since SQLite has no SHA-256.
/// </summary>
internal static class EarlierDeletions
{
    public const int BatchSize = 500;

    private const string Fact = "earlier_deletions";

    private static readonly (string Type, string Column, Func<Row, byte[]> Hash)[] s_kinds =
    [
        ("user_deleted", "user_id", row => Deletions.OfUser(row.Id())),
        ("passkey_removed", "passkey_id", row => Deletions.OfPasskey(row.Bytes())),
        ("group_deleted", "detail", row => Deletions.OfGroup(GroupRow.KeyOf(row.Text()))),
        ("app_deleted", "detail", row => Deletions.OfApp(row.Text())),
    ];

    /// <summary>It is safe to interrupt, and to run in several processes at once.</summary>
    public static async Task RecordAsync(Database database)
    {
        var facts = new FactStore(database);
        if (await facts.GetAsync(Fact) is not null)
        {
            return;
        }

        foreach (var (type, column, hash) in s_kinds)
        {
            var query = $"SELECT id, {column} FROM events WHERE type = $1 AND id > $2 AND {column} IS NOT NULL ORDER BY id LIMIT $3";
            var after = 0L;
            while (await database.ListAsync(new Sql(query, type, after, BatchSize), row => (Id: row.Number(), Hash: hash(row)))
                is [.., var last] batch)
            {
                await database.CommitAsync([.. batch.Select(found => Deletions.Record(found.Hash))]);
                after = last.Id;
            }
        }

        await facts.SetAsync(Fact, "recorded");
    }
}
