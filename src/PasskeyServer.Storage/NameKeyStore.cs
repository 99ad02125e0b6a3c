namespace PasskeyServer.Storage;

internal sealed record StoredNames(Guid UserId, string Username, string UsernameKey, string? Email, string? EmailKey);

/// <summary>Reads every stored name with its key, for checking the keys.</summary>
internal sealed class NameKeyStore(Database database)
{
    public const int BatchSize = 2000;

    private const string Batch = "SELECT id, username, username_key, email, email_key FROM users WHERE id > $1 ORDER BY id LIMIT $2";

    /// <summary>In batches, so that no statement runs for long.</summary>
    public async IAsyncEnumerable<StoredNames> ListAsync()
    {
        for (var after = Guid.Empty; await ListAsync(after) is [.., var last] batch; after = last.UserId)
        {
            foreach (var names in batch)
            {
                yield return names;
            }
        }
    }

    /// <summary>A mailed link would write its key into an account. Such links last for minutes, so there are few.</summary>
    public async Task CancelLinksAsync(Func<string, string, bool> hasStaleKey)
    {
        var links = await database.ListAsync(
            new Sql("SELECT hash, email, email_key FROM enrollments WHERE email_key IS NOT NULL"),
            row => (Hash: row.Bytes(), Email: row.Text(), Key: row.Text()));
        foreach (var link in links.Where(link => hasStaleKey(link.Email, link.Key)))
        {
            await database.CommitAsync(new Sql("DELETE FROM enrollments WHERE hash = $1", link.Hash));
        }
    }

    private ValueTask<List<StoredNames>> ListAsync(Guid after) => database.ListAsync(
        new Sql(Batch, after, BatchSize), row => new StoredNames(row.Id(), row.Text(), row.Text(), row.TextOrNull(), row.TextOrNull()));
}
