namespace PasskeyServer.Storage;

/// <param name="Encrypted">The key's material, encrypted under the secret key.</param>
internal sealed record KeyRow(string Id, KeyPurpose Purpose, byte[] Encrypted, DateTime ActiveFrom);

/// <summary>The numbers are stored.</summary>
internal enum KeyPurpose
{
    Signing = 1,
    Ceremony = 2,
    Derivation = 3,
    RsaSigning = 4,
    ReservedNames = 5,
}
