using System.Collections.Concurrent;
using System.Security.Cryptography;
using Microsoft.AspNetCore.DataProtection;
using PasskeyServer.Contracts;
using PasskeyServer.Storage;

namespace PasskeyServer.Domain.Keys;

/// <summary>The keys at one moment, ready for use.</summary>
internal sealed class KeySet
{
    /// <summary>How long a backend may keep the key set. A new key is published for longer than this before it signs.</summary>
    public const int CacheSeconds = 300;

    /// <summary>Allows for clocks that differ between instances, and for a key set that is a few seconds old.</summary>
    public static readonly TimeSpan Margin = TimeSpan.FromMinutes(1);

    private readonly Lazy<IDataProtectionProvider> _sealing;
    private readonly ConcurrentDictionary<string, IDataProtector> _protectors = new();

    /// <param name="keys">Oldest first.</param>
    public KeySet(IReadOnlyList<OpenKey> keys)
    {
        Keys = keys;
        Ec = new([.. keys.Where(key => key.Purpose == KeyPurpose.Signing).Select(SigningKey.OpenEc)]);
        Rsa = new([.. keys.Where(key => key.Purpose == KeyPurpose.RsaSigning).Select(SigningKey.OpenRsa)]);
        _sealing = new(() => CeremonyKeys.Provider(keys.Where(key => key.Purpose == KeyPurpose.Ceremony).Select(key => key.Material)));
        var root = keys.Last(key => key.Purpose == KeyPurpose.Derivation).Material;
        DecoyKey = HKDF.Expand(HashAlgorithmName.SHA256, root, 32, "decoys"u8.ToArray());
        RefreshKey = HKDF.Expand(HashAlgorithmName.SHA256, root, 32, "refresh tokens"u8.ToArray());
        MailboxKey = HKDF.Expand(HashAlgorithmName.SHA256, root, 32, "mailboxes"u8.ToArray());
    }

    /// <summary>Those that every server has. An RSA key is slow to make, so it waits until an app needs it.</summary>
    public static IReadOnlyList<KeyPurpose> Essential { get; } =
        [KeyPurpose.Signing, KeyPurpose.Ceremony, KeyPurpose.Derivation, KeyPurpose.ReservedNames];

    public IReadOnlyList<OpenKey> Keys { get; }

    public SigningKeys Ec { get; }

    public SigningKeys Rsa { get; }

    public byte[] DecoyKey { get; }

    public byte[] RefreshKey { get; }

    public byte[] MailboxKey { get; }

    /// <summary>Not derived like the others: its hashes are kept for good, so it must outlast a reset.</summary>
    public byte[] ReservedNamesKey => Keys.Last(key => key.Purpose == KeyPurpose.ReservedNames).Material;

    /// <summary>Its hashes must outlast a reset too.</summary>
    public byte[] AdminKeysKey => HKDF.Expand(HashAlgorithmName.SHA256, ReservedNamesKey, 32, "admin keys"u8.ToArray());

    public static OpenKey Generate(KeyPurpose purpose, DateTime activeFrom)
    {
        var material = purpose switch
        {
            KeyPurpose.Signing or KeyPurpose.RsaSigning => SigningKey.Generate(purpose),
            KeyPurpose.Ceremony => CeremonyKeys.Generate(),
            _ => RandomNumberGenerator.GetBytes(32),
        };
        return new OpenKey(Bytes.Encode(RandomNumberGenerator.GetBytes(12)), purpose, material, activeFrom);
    }

    public IDataProtector Protector(string purpose) =>
        _protectors.GetOrAdd(purpose, static (name, sealing) => sealing.Value.CreateProtector(name), _sealing);
}
