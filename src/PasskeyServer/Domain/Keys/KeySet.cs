using System.Collections.Concurrent;
using System.Security.Cryptography;
using Microsoft.AspNetCore.DataProtection;
using PasskeyServer.Contracts;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Storage;

namespace PasskeyServer.Domain.Keys;

/// <summary>The keys at one moment, ready for use.</summary>
internal sealed class KeySet
{
    /// <summary>How long a backend may keep the key set. A new key is published for longer than this before it signs.</summary>
    public const int CacheSeconds = 300;

    /// <summary>Allows for clocks that differ between instances, and for a key set that is a few seconds old.</summary>
    public static readonly TimeSpan Margin = TimeSpan.FromMinutes(1);

    private readonly SigningKey[] _signing;
    private readonly Lazy<IDataProtectionProvider> _sealing;
    private readonly ConcurrentDictionary<string, IDataProtector> _protectors = new();

    /// <param name="keys">Oldest first.</param>
    public KeySet(IReadOnlyList<OpenKey> keys)
    {
        Keys = keys;
        _signing = [.. keys.Where(key => key.Purpose == KeyPurpose.Signing).Select(key => new SigningKey(key))];
        _sealing = new(() => CeremonyKeys.Provider(keys.Where(key => key.Purpose == KeyPurpose.Ceremony).Select(key => key.Material)));
        var root = keys.Last(key => key.Purpose == KeyPurpose.Derivation).Material;
        DecoyKey = HKDF.Expand(HashAlgorithmName.SHA256, root, 32, "decoys"u8.ToArray());
        RefreshKey = HKDF.Expand(HashAlgorithmName.SHA256, root, 32, "refresh tokens"u8.ToArray());
        MailboxKey = HKDF.Expand(HashAlgorithmName.SHA256, root, 32, "mailboxes"u8.ToArray());
    }

    public IReadOnlyList<OpenKey> Keys { get; }

    public byte[] DecoyKey { get; }

    public byte[] RefreshKey { get; }

    public byte[] MailboxKey { get; }

    public static OpenKey Generate(KeyPurpose purpose, DateTime activeFrom)
    {
        var material = purpose switch
        {
            KeyPurpose.Signing => SigningKey.Generate(),
            KeyPurpose.Ceremony => CeremonyKeys.Generate(),
            _ => RandomNumberGenerator.GetBytes(32),
        };
        return new OpenKey(Bytes.Encode(RandomNumberGenerator.GetBytes(12)), purpose, material, activeFrom);
    }

    public IDataProtector Protector(string purpose) =>
        _protectors.GetOrAdd(purpose, static (name, sealing) => sealing.Value.CreateProtector(name), _sealing);

    public SigningKey SignerAt(DateTime now) => Array.FindLast(_signing, key => key.ActiveFrom <= now) ?? _signing[0];

    /// <summary>The key that signs, those that soon will, and those whose tokens may still be valid.</summary>
    public IEnumerable<SigningKey> PublishedAt(DateTime now, SessionSettings settings) =>
        _signing.Where((_, i) => i + 1 == _signing.Length || now < _signing[i + 1].ActiveFrom + settings.AccessTokenTtl + Margin);
}
