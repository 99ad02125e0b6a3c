using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Text;
using PasskeyServer.Contracts;

namespace PasskeyServer.Domain.Keys;

/// <summary>Proof, for a browser to carry, that this server saw something at some time. Nothing is stored.</summary>
internal sealed class Stamps(KeyRing keys)
{
    public string Make(string purpose, string about, DateTime now)
    {
        byte[] content = [.. new byte[sizeof(long)], .. Hash(about)];
        BinaryPrimitives.WriteInt64BigEndian(content, now.Ticks);
        return Bytes.Encode(keys.Current.Protector(purpose).Protect(content));
    }

    /// <summary>When it was made. None unless it was made here, for this purpose and about this.</summary>
    public DateTime? Read(string purpose, string about, string? stamp)
    {
        try
        {
            return Bytes.TryDecode(stamp, out var box)
                && keys.Current.Protector(purpose).Unprotect(box) is var content
                && content.AsSpan(sizeof(long)).SequenceEqual(Hash(about))
                    ? new DateTime(BinaryPrimitives.ReadInt64BigEndian(content), DateTimeKind.Utc)
                    : null;
        }
        catch (CryptographicException)
        {
            return null;
        }
    }

    private static byte[] Hash(string about) => SHA256.HashData(Encoding.UTF8.GetBytes(about));
}
