using System.Security.Cryptography;
using System.Text;

namespace PasskeyServer.Storage;

/// <summary>Usernames that were erased or changed. Many apps key accounts on the name, so only an admin may reuse one.</summary>
/// <param name="key">Gives the key of the hashes.</param>
internal sealed class ReservedNames(Database database, Func<byte[]> key)
{
    private const string HeldForAnother = "SELECT 1 FROM reserved_names WHERE hash = $1 AND user_id <> $2";

    public async Task<bool> IncludesAsync(string usernameKey) =>
        await database.ListAsync(new Sql(HeldForAnother, HashOf(usernameKey), Guid.Empty), _ => true) is not [];

    public Sql Reserve(string usernameKey, Guid userId) => new(
        "INSERT INTO reserved_names (hash, user_id) VALUES ($1, $2) ON CONFLICT (hash) DO UPDATE SET user_id = excluded.user_id",
        HashOf(usernameKey),
        userId);

    /// <summary>Comes after the name is written, which waits for the transaction that may be giving it up.</summary>
    public Sql RefuseIfReserved(string usernameKey, Guid userId) =>
        new Sql($"SELECT 1 WHERE NOT EXISTS ({HeldForAnother})", HashOf(usernameKey), userId).OrElse(WriteResult.NameReserved);

    private byte[] HashOf(string usernameKey) => HMACSHA256.HashData(key(), Encoding.UTF8.GetBytes(Mailboxes.AsciiSpelling(usernameKey)));
}
