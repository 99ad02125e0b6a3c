using Fido2NetLib.Cbor;
using Fido2NetLib.Objects;
using PasskeyServer.Contracts;
using PasskeyServer.Platform.Http;
using static Fido2NetLib.Objects.COSE;
using static Fido2NetLib.Objects.COSE.Algorithm;

namespace PasskeyServer.Domain.WebAuthn;

/// <param name="Encoded">The key alone, in the one spelling that Fido2 takes.</param>
internal sealed record CoseKey(KeyType Type, byte[] Encoded);

/// <summary>Holds public keys to our limits. An error's detail is a clause, for the caller to put in a sentence.</summary>
internal static class CoseKeys
{
    public const int MinRsaBits = 2048;

    // The sender chooses the key, and with it what each of their sign-ins costs us.
    public const int MaxRsaBits = 8192;
    private const int MaxRsaExponentLength = 4;

    private const int TypeLabel = (int)KeyCommonParameter.KeyType;
    private const int AlgorithmLabel = (int)KeyCommonParameter.Alg;
    private const int CurveLabel = (int)KeyTypeParameter.Crv;
    private const int XLabel = (int)KeyTypeParameter.X;
    private const int YLabel = (int)KeyTypeParameter.Y;
    private const int ModulusLabel = (int)KeyTypeParameter.N;
    private const int ExponentLabel = (int)KeyTypeParameter.E;

    /// <summary>Why no sign-in could be verified with this key, or null for a usable key. Safe to call from many threads.</summary>
    public static string? FaultOf(ReadOnlyMemory<byte> cose)
    {
        if (ReadNew(cose, out _).Failed(out var key, out var error))
        {
            return error.Detail;
        }

        try
        {
            _ = new CredentialPublicKey(key.Encoded);
            return null;
        }
        catch (Exception e) when (Library.IsRefusal(e))
        {
            return $"it is not a valid {key.Type} public key: {Library.CauseOf(e)}";
        }
    }

    /// <summary>An ES256 key on P-256. Like the other builders, it checks nothing: pass the result to <see cref="FaultOf"/>.</summary>
    public static byte[] FromEc2(byte[] x, byte[] y) => Ec2(ES256, EllipticCurve.P256, x, y).Encoded;

    /// <summary>An RS256 key, from big-endian numbers.</summary>
    public static byte[] FromRsa(byte[] modulus, byte[] exponent) => Rsa(RS256, modulus, exponent).Encoded;

    public static byte[] FromEd25519(byte[] x) => Ed25519(x).Encoded;

    public static Outcome<CoseKey> Read(ReadOnlyMemory<byte> cose) => Read(cose, out _);

    /// <summary>For a key that is to be stored, with the checks that are too slow to repeat at each sign-in.</summary>
    /// <remarks>libsodium itself refuses a signature for an Ed25519 point that is of small order or not canonical.</remarks>
    public static Outcome<CoseKey> ReadNew(ReadOnlyMemory<byte> bytes, out int length)
    {
        if (Read(bytes, out length).Failed(out var key, out var error))
        {
            return error;
        }

        var fault = key.Type switch
        {
            KeyType.OKP => WeakKeys.FaultOfEd25519(Part(Decode(key.Encoded, out _)!, XLabel)!),
            KeyType.RSA => WeakKeys.FaultOfNewRsa(Part(Decode(key.Encoded, out _)!, ModulusLabel)!),
            _ => null,
        };
        return fault is null ? key : Invalid(fault);
    }

    /// <summary>Reads the key at the start of some bytes. The platform checks its point later, when it imports the key.</summary>
    private static Outcome<CoseKey> Read(ReadOnlyMemory<byte> bytes, out int length)
    {
        if (Decode(bytes, out length) is not { } map || Number(map, AlgorithmLabel) is not { } number)
        {
            return Invalid("it is not a COSE key: a CBOR map with one key type, one algorithm and the key's parts");
        }

        var algorithm = (Algorithm)number;
        return algorithm switch
        {
            ES256 => ReadEc2(map, algorithm, EllipticCurve.P256, coordinateLength: 32),
            ES384 => ReadEc2(map, algorithm, EllipticCurve.P384, coordinateLength: 48),
            ES512 => ReadEc2(map, algorithm, EllipticCurve.P521, coordinateLength: 66),
            RS256 or RS384 or RS512 or PS256 or PS384 or PS512 => ReadRsa(map, algorithm),
            EdDSA => ReadEd25519(map),
            _ => NotAllowed($"its algorithm, COSE {number}, is not supported"),
        };
    }

    private static Outcome<CoseKey> ReadEc2(CborMap map, Algorithm algorithm, EllipticCurve curve, int coordinateLength)
    {
        if (Number(map, TypeLabel) != (int)KeyType.EC2 || Number(map, CurveLabel) != (int)curve)
        {
            return Invalid($"its key type or curve does not fit {algorithm}");
        }

        // Some encoders drop leading zeros or add one for a sign, and Fido2 wants the exact length.
        return Unpadded(map, XLabel) is { } x && Unpadded(map, YLabel) is { } y && Math.Max(x.Length, y.Length) <= coordinateLength
            ? Ec2(algorithm, curve, [.. new byte[coordinateLength - x.Length], .. x], [.. new byte[coordinateLength - y.Length], .. y])
            : Invalid($"it needs x and y coordinates of {coordinateLength} bytes");
    }

    private static Outcome<CoseKey> ReadRsa(CborMap map, Algorithm algorithm)
    {
        if (Number(map, TypeLabel) != (int)KeyType.RSA
            || Unpadded(map, ModulusLabel) is not { } modulus
            || Unpadded(map, ExponentLabel) is not { } exponent)
        {
            return Invalid($"it needs the RSA key type, a modulus and an exponent for {algorithm}");
        }

        if (8 * modulus.Length is var bits and (< MinRsaBits or > MaxRsaBits))
        {
            return NotAllowed($"its RSA modulus has {bits} bits, and {MinRsaBits} to {MaxRsaBits} are allowed");
        }

        return exponent.Length > MaxRsaExponentLength ? Invalid($"it needs an RSA exponent of at most {MaxRsaExponentLength} bytes")
            : WeakKeys.FaultOfRsa(modulus, exponent) is { } fault ? Invalid(fault)
            : Rsa(algorithm, modulus, exponent);
    }

    private static Outcome<CoseKey> ReadEd25519(CborMap map) => (Number(map, TypeLabel), Number(map, CurveLabel), Part(map, XLabel)) switch
    {
        (not (int)KeyType.OKP, _, _) => Invalid("its key type does not fit EdDSA"),
        (_, not (int)EllipticCurve.Ed25519, _) => NotAllowed("its curve is not Ed25519, the only one supported for EdDSA"),
        _ when Algorithms.EdDsaFault is not null => NotAllowed("EdDSA needs libsodium, which does not load on this server"),
        (_, _, { Length: 32 } x) => Ed25519(x),
        _ => Invalid("it needs an x coordinate of 32 bytes"),
    };

    private static CoseKey Ec2(Algorithm algorithm, EllipticCurve curve, byte[] x, byte[] y) =>
        Build(KeyType.EC2, algorithm, new() { { CurveLabel, (int)curve }, { XLabel, x }, { YLabel, y } });

    private static CoseKey Rsa(Algorithm algorithm, byte[] modulus, byte[] exponent) =>
        Build(KeyType.RSA, algorithm, new() { { ModulusLabel, modulus }, { ExponentLabel, exponent } });

    private static CoseKey Ed25519(byte[] x) =>
        Build(KeyType.OKP, EdDSA, new() { { CurveLabel, (int)EllipticCurve.Ed25519 }, { XLabel, x } });

    private static CoseKey Build(KeyType type, Algorithm algorithm, CborMap parts)
    {
        var map = new CborMap { { TypeLabel, (int)type }, { AlgorithmLabel, (int)algorithm } };
        foreach (var (label, part) in parts)
        {
            map.Add((long)label, part);
        }

        return new CoseKey(type, map.Encode());
    }

    private static CborMap? Decode(ReadOnlyMemory<byte> bytes, out int length)
    {
        try
        {
            return CborObject.Decode(bytes, out length) as CborMap;
        }
        catch (Exception e) when (Library.IsRefusal(e))
        {
            length = 0;
            return null;
        }
    }

    private static int? Number(CborMap map, int label) =>
        Member(map, label) is { Type: CborType.Integer } number && (long)number == (int)number ? (int)number : null;

    private static byte[]? Part(CborMap map, int label) => (Member(map, label) as CborByteString)?.Value;

    private static byte[]? Unpadded(CborMap map, int label) => Part(map, label)?.AsSpan().TrimStart((byte)0).ToArray();

    private static CborObject? Member(CborMap map, int label) =>
        map.FirstOrDefault(member => member.Key.Type == CborType.Integer && (long)member.Key == label).Value;

    private static ApiError Invalid(string clause) => new(ErrorCodes.CredentialInvalid, clause);

    private static ApiError NotAllowed(string clause) => new(ErrorCodes.AlgorithmNotAllowed, clause);
}
