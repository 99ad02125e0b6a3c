using System.Security.Cryptography;
using System.Text;
using PasskeyServer.Domain.Keys;
using PasskeyServer.Domain.WebAuthn;
using PasskeyServer.Storage;

namespace PasskeyServer.Domain.Ceremonies;

/// <summary>
/// Made-up passkeys for names that have none. Each id ends in a tag of its own bytes, so that a later request can be
/// answered as if the passkey were real, with nothing stored.
/// </summary>
internal sealed class Decoys(KeyRing keys)
{
    private const int TagSize = 8;
    private const int MaxPerName = 8;

    // Lengths and transports that real authenticators give, the common ones more than once.
    private static readonly (int Length, string[] Transports)[] s_shapes =
    [
        (16, ["hybrid", "internal"]), (16, ["hybrid", "internal"]), (20, ["hybrid", "internal"]), (20, ["hybrid", "internal"]),
        (16, ["internal", "hybrid"]), (20, ["internal", "hybrid"]), (32, ["hybrid", "internal"]), (32, ["internal"]),
        (32, ["internal"]), (16, ["internal"]), (16, []), (20, []), (32, []), (48, ["nfc", "usb"]), (48, ["usb"]), (64, ["usb"]),
    ];

    private static readonly Lazy<byte[]> s_publicKey = new(() =>
    {
        using var nobodys = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var point = nobodys.ExportParameters(includePrivateParameters: false).Q;
        return CoseKeys.FromEc2(point.X!, point.Y!);
    });

    /// <summary>A key that nobody can sign for. Checking a signature against it takes as long as against a real one.</summary>
    public static byte[] PublicKey => s_publicKey.Value;

    /// <summary>The same each time, on every instance.</summary>
    public List<PasskeyDescriptor> For(string usernameKey)
    {
        var (key, name) = (keys.Current.DecoyKey, Encoding.UTF8.GetBytes(usernameKey));
        List<PasskeyDescriptor> decoys = [];
        for (var more = true; more && decoys.Count < MaxPerName;)
        {
            var draw = HMACSHA512.HashData(key, (byte[])[(byte)decoys.Count, .. name]);
            var (length, transports) = s_shapes[draw[0] % s_shapes.Length];
            var body = draw.AsSpan(2, length - TagSize);
            decoys.Add(new PasskeyDescriptor([.. body, .. TagOf(body)], transports));
            more = draw[1] % 4 == 0;
        }

        return decoys;
    }

    public bool Includes(byte[] credentialId) => credentialId.Length > TagSize
        && CryptographicOperations.FixedTimeEquals(TagOf(credentialId.AsSpan(..^TagSize)), credentialId.AsSpan(^TagSize));

    private ReadOnlySpan<byte> TagOf(ReadOnlySpan<byte> body) => HMACSHA256.HashData(keys.Current.DecoyKey, body).AsSpan(0, TagSize);
}
