using System.Security.Cryptography;
using PasskeyServer.Contracts;
using PasskeyServer.Storage;

namespace PasskeyServer.Domain.Sessions;

/// <summary>
/// A cookie's value or a refresh token: the session's id, a family that never changes, and a part that rotates.
/// The family shows that an outdated token was once genuine, so a session's id alone cannot be used to end it.
/// </summary>
internal sealed class SessionSecret
{
    private const int FamilyAt = 16;
    private const int RotatingAt = 32;
    private const int Size = 64;

    /// <summary>For this long, a client that lost the answer may send its old refresh token again.</summary>
    public static readonly TimeSpan RetryWindow = TimeSpan.FromSeconds(30);

    private readonly byte[] _bytes;

    private SessionSecret(byte[] bytes) => _bytes = bytes;

    public Guid SessionId => new(_bytes.AsSpan(0, FamilyAt));

    public string Text => Bytes.Encode(_bytes);

    public static SessionSecret New(Guid sessionId)
    {
        var bytes = RandomNumberGenerator.GetBytes(Size);
        sessionId.TryWriteBytes(bytes);
        return new SessionSecret(bytes);
    }

    public static SessionSecret? Parse(string? text) => Bytes.TryDecode(text, out var bytes) && bytes.Length == Size ? new(bytes) : null;

    public byte[] Hash() => SHA256.HashData(_bytes);

    public byte[] FamilyHash() => SHA256.HashData(_bytes.AsSpan(0, RotatingAt));

    public bool HasHash(byte[] stored) => CryptographicOperations.FixedTimeEquals(Hash(), stored);

    public bool IsNewestOf(SessionRow session) => HasHash(session.SecretHash);

    /// <summary>True for any refresh token that the session has had, and never for a cookie.</summary>
    public bool IsInFamilyOf(SessionRow session) => CryptographicOperations.FixedTimeEquals(FamilyHash(), session.FamilyHash);

    /// <summary>Derived, not drawn, so that a retry can be given the same token although only its hash is stored.</summary>
    public SessionSecret Successor(byte[] key) => new([.. _bytes.AsSpan(0, RotatingAt), .. HMACSHA256.HashData(key, _bytes)]);
}
