using System.Formats.Cbor;
using System.Numerics;
using PasskeyServer.Contracts;
using PasskeyServer.Http;

namespace PasskeyServer.WebAuthn;

/// <summary>Reads, checks and builds COSE keys. An error's detail is a clause, such as "it is not a CBOR map", for the caller's sentence.</summary>
internal static class CoseKeys
{
    public const int MinRsaBits = 2048;

    // The sender chooses the key, and with it what each of their sign-ins costs us.
    public const int MaxRsaBits = 8192;
    private const int MaxRsaExponentLength = 4;

    /// <summary>Why no sign-in could be verified with this key, or null for a usable key. Safe to call from many threads.</summary>
    public static string? FaultOf(ReadOnlyMemory<byte> cose) => ParseUsable(cose).Failed(out _, out var error) ? error.Detail : null;

    /// <summary>An ES256 key on P-256. Like the other builders, it checks nothing: pass the result to <see cref="FaultOf"/>.</summary>
    public static byte[] FromEc2(byte[] x, byte[] y) => new Ec2Key(CoseAlgorithm.ES256, x, y).Encode();

    /// <summary>An RS256 key, from big-endian numbers.</summary>
    public static byte[] FromRsa(byte[] modulus, byte[] exponent) => new RsaKey(CoseAlgorithm.RS256, modulus, exponent).Encode();

    public static byte[] FromEd25519(byte[] x) => new Ed25519Key(x).Encode();

    /// <summary><see cref="Parse"/>, and the dearer check that a key needs only once, before it is stored.</summary>
    public static Outcome<CoseKey> ParseUsable(ReadOnlyMemory<byte> cose)
    {
        if (Parse(cose).Failed(out var key, out var error))
        {
            return error;
        }

        return key is Ec2Key point && !point.IsOnCurve() ? Invalid("its point is not on its curve") : key;
    }

    public static Outcome<CoseKey> Parse(ReadOnlyMemory<byte> cose)
    {
        if (Members.Read(cose) is not { Algorithm: { } number } members)
        {
            return Invalid("it is not a COSE key: a CBOR map with one key type, one algorithm and the key's parts");
        }

        var algorithm = (CoseAlgorithm)number;
        return algorithm switch
        {
            _ when !Enum.IsDefined(algorithm) => NotAllowed($"its algorithm, COSE {number}, is not supported"),
            CoseAlgorithm.EdDSA => ReadEd25519(members),
            CoseAlgorithm.ES256 or CoseAlgorithm.ES384 or CoseAlgorithm.ES512 => ReadEc2(algorithm, members),
            _ => ReadRsa(algorithm, members),
        };
    }

    private static Outcome<CoseKey> ReadEc2(CoseAlgorithm algorithm, Members members)
    {
        var (curve, length) = Ec2Key.CurveOf(algorithm);
        if (members.Type != Ec2Key.Type || members.Curve != curve)
        {
            return Invalid($"its key type or curve does not fit {algorithm}");
        }

        return Resize(members.Second, length) is { } x && Resize(members.Third, length) is { } y
            ? new Ec2Key(algorithm, x, y)
            : Invalid($"it needs x and y coordinates of {length} bytes");
    }

    private static Outcome<CoseKey> ReadRsa(CoseAlgorithm algorithm, Members members)
    {
        if (members is not { Type: RsaKey.Type, First: { } first, Second: { } second })
        {
            return Invalid($"it needs the RSA key type, a modulus and an exponent for {algorithm}");
        }

        ReadOnlySpan<byte> modulus = first.AsSpan().TrimStart((byte)0), exponent = second.AsSpan().TrimStart((byte)0);
        var bits = modulus.IsEmpty ? 0 : (8 * (modulus.Length - 1)) + BitOperations.Log2(modulus[0]) + 1;
        if (bits is < MinRsaBits or > MaxRsaBits)
        {
            return NotAllowed($"its RSA modulus has {bits} bits, and {MinRsaBits} to {MaxRsaBits} are allowed");
        }

        // With an exponent of 1, anyone could sign.
        return exponent is [] or [1] || exponent.Length > MaxRsaExponentLength || exponent[^1] % 2 == 0 || modulus[^1] % 2 == 0
            ? Invalid($"it needs an odd RSA modulus, and an odd exponent above 1 of at most {MaxRsaExponentLength} bytes")
            : new RsaKey(algorithm, modulus.ToArray(), exponent.ToArray());
    }

    private static Outcome<CoseKey> ReadEd25519(Members members) => members switch
    {
        { Type: not Ed25519Key.Type } => Invalid("its key type does not fit EdDSA"),
        { Curve: not Ed25519Key.Curve } => NotAllowed("its curve is not Ed25519, the only one supported for EdDSA"),
        _ when Algorithms.EdDsaFault is not null => NotAllowed("EdDSA needs libsodium, which does not load on this server"),
        { Second: { Length: Ed25519Key.Length } x } => new Ed25519Key(x),
        _ => Invalid($"it needs an x coordinate of {Ed25519Key.Length} bytes"),
    };

    // Encoders built on big integers drop leading zeros or add one for the sign; the number is the same.
    private static byte[]? Resize(byte[]? number, int length)
    {
        if (number is null || number.Length == length)
        {
            return number;
        }

        var digits = number.AsSpan().TrimStart((byte)0);
        return digits.Length > length ? null : [.. new byte[length - digits.Length], .. digits];
    }

    private static ApiError Invalid(string clause) => new(ErrorCodes.CredentialInvalid, clause);

    private static ApiError NotAllowed(string clause) => new(ErrorCodes.AlgorithmNotAllowed, clause);

    /// <summary>The members that we read. First, Second and Third are the byte strings under the labels -1, -2 and -3.</summary>
    private readonly record struct Members(int? Type, int? Algorithm, int? Curve, byte[]? First, byte[]? Second, byte[]? Third)
    {
        public static Members? Read(ReadOnlyMemory<byte> cose)
        {
            try
            {
                var reader = Cbor.Reader(cose);
                reader.ReadStartMap();
                Members? members = default(Members);
                while (members is { } soFar && reader.PeekState() != CborReaderState.EndMap)
                {
                    members = soFar.WithNext(reader);
                }

                return members;
            }
            catch (Exception e) when (Cbor.IsFault(e))
            {
                return null;
            }
        }

        private static bool AtInteger(CborReader reader) =>
            reader.PeekState() is CborReaderState.UnsignedInteger or CborReaderState.NegativeInteger;

        private Members? WithNext(CborReader reader)
        {
            if (!AtInteger(reader))
            {
                reader.Skip();
                reader.Skip();
                return this;
            }

            switch (reader.ReadInt64())
            {
                case CoseKey.TypeLabel:
                    return Type is null ? this with { Type = reader.ReadInt32() } : null;
                case CoseKey.AlgorithmLabel:
                    return Algorithm is null ? this with { Algorithm = reader.ReadInt32() } : null;
                case CoseKey.CurveLabel when Curve is not null || First is not null:
                    return null;
                case CoseKey.CurveLabel:
                    return AtInteger(reader) ? this with { Curve = reader.ReadInt32() } : this with { First = reader.ReadByteString() };
                case CoseKey.XLabel:
                    return Second is null ? this with { Second = reader.ReadByteString() } : null;
                case CoseKey.YLabel:
                    return Third is null ? this with { Third = reader.ReadByteString() } : null;
                default:
                    reader.Skip();
                    return this;
            }
        }
    }
}
