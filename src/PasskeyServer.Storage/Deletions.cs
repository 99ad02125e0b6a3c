using System.Security.Cryptography;
using System.Text;

namespace PasskeyServer.Storage;

internal sealed record DeletionRow(byte[] Hash);

/// <summary>Remembers what was deleted, so that an import of an older file does not bring it back. Only hashes of ids are kept.</summary>
internal static class Deletions
{
    public static byte[] OfUser(Guid id) => HashOf("user", id.ToByteArray(bigEndian: true));

    public static byte[] OfHandle(byte[] handle) => HashOf("handle", handle);

    public static byte[] OfExternalId(string id) => HashOf("externalId", Encoding.UTF8.GetBytes(id));

    public static byte[] OfPasskey(byte[] id) => HashOf("passkey", id);

    public static byte[] OfGroup(string nameKey) => HashOf("group", Encoding.UTF8.GetBytes(nameKey));

    public static byte[] OfApp(string id) => HashOf("app", Encoding.UTF8.GetBytes(id));

    /// <summary>A step for the transaction that deletes it.</summary>
    public static Sql Record(byte[] hash) => new("INSERT INTO deletions (hash) VALUES ($1) ON CONFLICT DO NOTHING", hash);

    // The hashes are stored, so this must never change.
    private static byte[] HashOf(string kind, byte[] id) => SHA256.HashData([.. Encoding.ASCII.GetBytes($"{kind}:"), .. id]);
}
