using System.Security.Cryptography;
using System.Text;
using PasskeyServer.Contracts;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Storage;

namespace PasskeyServer.Domain.Keys;

/// <summary>A key from the database, decrypted.</summary>
internal sealed record OpenKey(string Id, KeyPurpose Purpose, byte[] Material, DateTime ActiveFrom);

/// <summary>The operator's secret, and the earlier ones, which encrypt the keys in the database with AES-256-GCM.</summary>
internal sealed class SecretKeys
{
    public const string FileName = "secret.key";

    private const int NonceSize = 12;
    private const int TagSize = 16;

    private readonly byte[]? _current;
    private readonly byte[][] _earlier;

    private SecretKeys(string? current, params IEnumerable<string?> earlier) =>
        (_current, _earlier) = (current is null ? null : Derive(current), [.. earlier.OfType<string>().Select(Derive)]);

    /// <summary>Writes nothing. A generated secret counts as an earlier one once <c>secret_key</c> is set.</summary>
    public static SecretKeys Read(StorageSettings settings)
    {
        var file = PathIn(settings);
        var generated = File.Exists(file) && File.ReadAllText(file).Trim() is { Length: > 0 } text ? text : null;
        return new SecretKeys(settings.SecretKey ?? generated, settings.PreviousSecretKey, generated);
    }

    /// <summary>The caller holds the set-up lock.</summary>
    public static SecretKeys ReadOrGenerate(StorageSettings settings)
    {
        if (Read(settings) is { _current: not null } existing)
        {
            return existing;
        }

        // On disk, whole, before anything is encrypted under it.
        var draft = PathIn(settings) + ".new";
        using (var file = PrivateFiles.Open(draft, FileMode.Create))
        {
            file.Write(Encoding.ASCII.GetBytes(Bytes.Encode(RandomNumberGenerator.GetBytes(32)) + "\n"));
            file.Flush(flushToDisk: true);
        }

        File.Move(draft, PathIn(settings), overwrite: true);
        return Read(settings);
    }

    public static string PathIn(StorageSettings settings) => Path.Combine(settings.DataDir, FileName);

    public KeyRow Encrypt(OpenKey key)
    {
        var box = new byte[NonceSize + TagSize + key.Material.Length];
        RandomNumberGenerator.Fill(box.AsSpan(0, NonceSize));
        using var aes = new AesGcm(_current!, TagSize);
        aes.Encrypt(
            box.AsSpan(0, NonceSize),
            key.Material,
            box.AsSpan(NonceSize + TagSize),
            box.AsSpan(NonceSize, TagSize),
            Label(key.Id, key.Purpose));
        return new KeyRow(key.Id, key.Purpose, box, key.ActiveFrom);
    }

    public OpenKey? Decrypt(KeyRow row) =>
        _earlier.Prepend(_current).Select(secret => Decrypt(row, secret)).FirstOrDefault(key => key is not null);

    public bool IsUnderCurrent(KeyRow row) => Decrypt(row, _current) is not null;

    private static OpenKey? Decrypt(KeyRow row, byte[]? secret)
    {
        if (secret is null || row.Encrypted.Length < NonceSize + TagSize)
        {
            return null;
        }

        var box = row.Encrypted.AsSpan();
        var material = new byte[box.Length - NonceSize - TagSize];
        try
        {
            using var aes = new AesGcm(secret, TagSize);
            aes.Decrypt(
                box[..NonceSize], box[(NonceSize + TagSize)..], box.Slice(NonceSize, TagSize), material, Label(row.Id, row.Purpose));
            return new OpenKey(row.Id, row.Purpose, material, row.ActiveFrom);
        }
        catch (AuthenticationTagMismatchException)
        {
            return null;
        }
    }

    // Authenticated with the material, so that a row cannot be given another id or purpose.
    private static byte[] Label(string id, KeyPurpose purpose) => [(byte)purpose, .. Encoding.UTF8.GetBytes(id)];

    private static byte[] Derive(string secret) =>
        HKDF.DeriveKey(HashAlgorithmName.SHA256, Encoding.UTF8.GetBytes(secret), 32, info: "passkey-server key encryption"u8.ToArray());
}
