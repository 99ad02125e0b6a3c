using System.Formats.Cbor;
using System.Security.Cryptography;
using NSec.Cryptography;

namespace PasskeyServer.WebAuthn;

/// <summary>A credential's public key. The cryptography is the platform's, and for Ed25519 libsodium's.</summary>
internal abstract record CoseKey(CoseAlgorithm Algorithm)
{
    // COSE's labels (RFC 9052, 9053 and 8230). The negative ones mean different things for each key type.
    public const int TypeLabel = 1;
    public const int AlgorithmLabel = 3;
    public const int CurveLabel = -1;
    public const int XLabel = -2;
    public const int YLabel = -3;
    public const int ModulusLabel = -1;
    public const int ExponentLabel = -2;

    protected HashAlgorithmName Hash => Algorithm switch
    {
        CoseAlgorithm.ES384 or CoseAlgorithm.RS384 or CoseAlgorithm.PS384 => HashAlgorithmName.SHA384,
        CoseAlgorithm.ES512 or CoseAlgorithm.RS512 or CoseAlgorithm.PS512 => HashAlgorithmName.SHA512,
        _ => HashAlgorithmName.SHA256,
    };

    public bool Verifies(ReadOnlySpan<byte> data, ReadOnlySpan<byte> signature)
    {
        try
        {
            return Verify(data, signature);
        }
        catch (CryptographicException)
        {
            return false;
        }
    }

    public abstract byte[] Encode();

    protected abstract bool Verify(ReadOnlySpan<byte> data, ReadOnlySpan<byte> signature);

    protected byte[] Encode(int type, int? curve, params ReadOnlySpan<(int Label, byte[] Value)> parts)
    {
        var writer = new CborWriter(CborConformanceMode.Ctap2Canonical);
        writer.WriteStartMap(parts.Length + (curve is null ? 2 : 3));
        writer.WriteInt32(TypeLabel);
        writer.WriteInt32(type);
        writer.WriteInt32(AlgorithmLabel);
        writer.WriteInt32((int)Algorithm);
        if (curve is { } id)
        {
            writer.WriteInt32(CurveLabel);
            writer.WriteInt32(id);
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

internal sealed record Ec2Key(CoseAlgorithm Algorithm, byte[] X, byte[] Y) : CoseKey(Algorithm)
{
    public const int Type = 2;

    /// <summary>WebAuthn 5.8.5 ties each algorithm to one curve.</summary>
    public static (int Id, int CoordinateLength) CurveOf(CoseAlgorithm algorithm) => algorithm switch
    {
        CoseAlgorithm.ES384 => (2, 48),
        CoseAlgorithm.ES512 => (3, 66),
        _ => (1, 32),
    };

    public bool IsOnCurve()
    {
        try
        {
            Import().Dispose();
            return true;
        }
        catch (Exception e) when (e is CryptographicException or PlatformNotSupportedException)
        {
            // Windows reports a point that is off its curve as a curve that it does not support.
            return false;
        }
    }

    public override byte[] Encode() => Encode(Type, CurveOf(Algorithm).Id, (XLabel, X), (YLabel, Y));

    protected override bool Verify(ReadOnlySpan<byte> data, ReadOnlySpan<byte> signature)
    {
        using var key = Import();
        return key.VerifyData(data, signature, Hash, DSASignatureFormat.Rfc3279DerSequence);
    }

    private ECDsa Import() => ECDsa.Create(new ECParameters
    {
        Curve = Algorithm switch
        {
            CoseAlgorithm.ES384 => ECCurve.NamedCurves.nistP384,
            CoseAlgorithm.ES512 => ECCurve.NamedCurves.nistP521,
            _ => ECCurve.NamedCurves.nistP256,
        },
        Q = new ECPoint { X = X, Y = Y },
    });
}

internal sealed record RsaKey(CoseAlgorithm Algorithm, byte[] Modulus, byte[] Exponent) : CoseKey(Algorithm)
{
    public const int Type = 3;

    public override byte[] Encode() => Encode(Type, null, (ModulusLabel, Modulus), (ExponentLabel, Exponent));

    protected override bool Verify(ReadOnlySpan<byte> data, ReadOnlySpan<byte> signature)
    {
        var pss = Algorithm is CoseAlgorithm.PS256 or CoseAlgorithm.PS384 or CoseAlgorithm.PS512;
        using var key = RSA.Create(new RSAParameters { Modulus = Modulus, Exponent = Exponent });
        return key.VerifyData(data, signature, Hash, pss ? RSASignaturePadding.Pss : RSASignaturePadding.Pkcs1);
    }
}

internal sealed record Ed25519Key(byte[] X) : CoseKey(CoseAlgorithm.EdDSA)
{
    public const int Type = 1;
    public const int Curve = 6;
    public const int Length = 32;

    public override byte[] Encode() => Encode(Type, Curve, (XLabel, X));

    protected override bool Verify(ReadOnlySpan<byte> data, ReadOnlySpan<byte> signature) =>
        PublicKey.TryImport(SignatureAlgorithm.Ed25519, X, KeyBlobFormat.RawPublicKey, out var key)
        && SignatureAlgorithm.Ed25519.Verify(key!, data, signature);
}
