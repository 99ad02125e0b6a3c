using System.Formats.Cbor;
using System.Security.Cryptography;
using NSec.Cryptography;

namespace PasskeyServer.Testing;

/// <summary>A passkey that a <see cref="SoftwareAuthenticator"/> holds.</summary>
public sealed class SoftwareCredential
{
    private readonly Lock _lock = new();
    private readonly Func<byte[], byte[]> _sign;

    internal SoftwareCredential(byte[] id, byte[] userHandle, string rpId, PasskeyAlgorithm algorithm, uint signCount)
    {
        (Id, UserHandle, RpId, Algorithm, SignCount) = (id, userHandle, rpId, algorithm, signCount);
        (PublicKey, _sign) = algorithm switch
        {
            PasskeyAlgorithm.ES256 => NewEs256(),
            PasskeyAlgorithm.RS256 => NewRs256(),
            PasskeyAlgorithm.EdDSA => NewEdDsa(),
            _ => throw new ArgumentOutOfRangeException(nameof(algorithm)),
        };
    }

    public byte[] Id { get; }

    public byte[] UserHandle { get; }

    public string RpId { get; }

    public PasskeyAlgorithm Algorithm { get; }

    /// <summary>The public key in COSE form.</summary>
    public byte[] PublicKey { get; }

    /// <summary>The counter as it was last reported.</summary>
    public uint SignCount { get; private set; }

    internal uint Count(uint? chosen)
    {
        lock (_lock)
        {
            return SignCount = chosen ?? SignCount + 1;
        }
    }

    internal byte[] Sign(byte[] data)
    {
        lock (_lock)
        {
            return _sign(data);
        }
    }

    private static (byte[], Func<byte[], byte[]>) NewEs256()
    {
        var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var point = key.ExportParameters(includePrivateParameters: false).Q;
        return (
            Cose([(1, 2), (3, (int)PasskeyAlgorithm.ES256), (-1, 1)], [(-2, point.X!), (-3, point.Y!)]),
            data => key.SignData(data, HashAlgorithmName.SHA256, DSASignatureFormat.Rfc3279DerSequence));
    }

    private static (byte[], Func<byte[], byte[]>) NewRs256()
    {
        var key = RSA.Create(2048);
        var numbers = key.ExportParameters(includePrivateParameters: false);
        return (
            Cose([(1, 3), (3, (int)PasskeyAlgorithm.RS256)], [(-1, numbers.Modulus!), (-2, numbers.Exponent!)]),
            data => key.SignData(data, HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1));
    }

    private static (byte[], Func<byte[], byte[]>) NewEdDsa()
    {
        var key = Key.Create(SignatureAlgorithm.Ed25519);
        return (
            Cose([(1, 1), (3, (int)PasskeyAlgorithm.EdDSA), (-1, 6)], [(-2, key.PublicKey.Export(KeyBlobFormat.RawPublicKey))]),
            data => SignatureAlgorithm.Ed25519.Sign(key, data));
    }

    // COSE labels: 1 is the key type, 3 the algorithm, and the negative ones are the parts of that type of key.
    private static byte[] Cose((int Label, int Value)[] numbers, (int Label, byte[] Value)[] parts)
    {
        var writer = new CborWriter(CborConformanceMode.Ctap2Canonical);
        writer.WriteStartMap(numbers.Length + parts.Length);
        foreach (var (label, value) in numbers)
        {
            writer.WriteInt32(label);
            writer.WriteInt32(value);
        }

        foreach (var (label, value) in parts)
        {
            writer.WriteInt32(label);
            writer.WriteByteString(value);
        }

        writer.WriteEndMap();
        return writer.Encode();
    }
}
