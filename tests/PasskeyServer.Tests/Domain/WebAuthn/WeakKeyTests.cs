using System.Numerics;
using System.Security.Cryptography;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.WebAuthn;

namespace PasskeyServer.Tests.Domain.WebAuthn;

public sealed class WeakKeyTests
{
    private const string Identity = "0100000000000000000000000000000000000000000000000000000000000000";

    // The largest primes of 2,048 and of 1,024 bits.
    private static readonly BigInteger s_p = BigInteger.Pow(2, 2048) - 1557;
    private static readonly BigInteger s_q = BigInteger.Pow(2, 1024) - 105;

    public static TheoryData<byte[], string> Keys => new()
    {
        // Of order 1, 2, 4, 8 and 8.
        { Edwards(Identity), "Ed25519" },
        { Edwards("ECFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFF7F"), "Ed25519" },
        { Edwards("0000000000000000000000000000000000000000000000000000000000000080"), "Ed25519" },
        { Edwards("C7176A703D4DD84FBA3C0B760D10670F2A2053FA2C39CCC64EC7FD7792AC037A"), "Ed25519" },
        { Edwards("26E8958FC2B227B045C3F489F2EF98F0D5DFAC05D3C63339B13802886D53FC05"), "Ed25519" },

        // The identity with a sign on x = 0, and with y = p + 1; y = p + 3; and a y that is on no point.
        { Edwards("0100000000000000000000000000000000000000000000000000000000000080"), "Ed25519" },
        { Edwards("EEFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFF7F"), "Ed25519" },
        { Edwards("F0FFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFF7F"), "Ed25519" },
        { Edwards("0200000000000000000000000000000000000000000000000000000000000000"), "Ed25519" },
        { Rsa(2 * s_p, 65537), "even" },
        { Rsa(3 * s_p, 65537), "small factor" },
        { Rsa(s_p, 65537), "prime" },
        { Rsa(s_q * s_q, 65537), "prime" },
        { Rsa(BigInteger.Pow(2, 2055) + 165, 65537), "prime" },
        { Rsa(BigInteger.Pow(2, 4096) - 2549, 65537), "prime" },
        { Rsa(s_p * s_p, 65537), "prime" },
        { Rsa(s_p * s_q, 0), "exponent" },
        { Rsa(s_p * s_q, 1), "exponent" },
        { Rsa(s_p * s_q, 2), "exponent" },
        { Rsa(s_p * s_q, 65536), "exponent" },
        { CoseKeys.FromEc2([1], [1]), "not a valid EC2" },

        // P-256 has a point with x = 0. This is that point, with the field's prime in place of the 0.
        {
            CoseKeys.FromEc2(
                Convert.FromHexString("FFFFFFFF00000001000000000000000000000000FFFFFFFFFFFFFFFFFFFFFFFF"),
                Convert.FromHexString("66485C780E2F83D72433BD5D84A06BB6541C2AF31DAE871728BF856A174F93F4")),
            "not a valid EC2"
        },
    };

    [Theory]
    [MemberData(nameof(Keys))]
    public async Task A_weak_key_is_neither_registered_nor_imported(byte[] key, string cause)
    {
        (await CoseKeyTests.Register(key)).Refused(ErrorCodes.CredentialInvalid, "response.attestationObject");
        Assert.Contains(cause, CoseKeys.FaultOf(key));
    }

    [Fact]
    public async Task A_stored_identity_point_signs_nobody_in_with_the_signature_that_fits_every_message() =>
        Assert.Equal(
            ErrorCodes.SignatureInvalid, await RefusalAsync(Edwards(Identity), _ => [.. Convert.FromHexString(Identity), .. new byte[32]]));

    [Fact]
    public async Task A_stored_modulus_that_anyone_can_factor_signs_nobody_in()
    {
        var (modulus, exponent) = (3 * s_p, new BigInteger(65537));
        var secret = Number(new Org.BouncyCastle.Math.BigInteger("65537").ModInverse(new(1, BytesOf(2 * (s_p - 1)))).ToByteArrayUnsigned());

        // PKCS #1 v1.5 with SHA-256.
        byte[] Sign(byte[] data)
        {
            byte[] digest = [0, .. Convert.FromHexString("3031300D060960864801650304020105000420"), .. SHA256.HashData(data)];
            var length = BytesOf(modulus).Length;
            byte[] padded = [1, .. Enumerable.Repeat((byte)0xFF, length - digest.Length - 2), .. digest];
            var signature = BytesOf(BigInteger.ModPow(Number(padded), secret, modulus));
            return [.. new byte[length - signature.Length], .. signature];
        }

        Assert.Equal(ErrorCodes.CredentialInvalid, await RefusalAsync(Rsa(modulus, exponent), Sign));
    }

    private static async Task<string?> RefusalAsync(byte[] storedKey, Func<byte[], byte[]> sign)
    {
        using var verifier = new Verifier();
        verifier.Create();
        var credential = verifier.Get();
        var sent = credential.Response;
        var signature = sign([.. Wire.Decode(sent.AuthenticatorData), .. SHA256.HashData(Wire.Decode(sent.ClientDataJson))]);
        var outcome =
            await verifier.SignInAsync(credential with { Response = sent with { Signature = Bytes.Encode(signature) } }, storedKey);
        return outcome.Failed(out _, out var error) ? error.Code : null;
    }

    private static byte[] Edwards(string hex) => CoseKeys.FromEd25519(Convert.FromHexString(hex));

    private static byte[] Rsa(BigInteger modulus, BigInteger exponent) => CoseKeys.FromRsa(BytesOf(modulus), BytesOf(exponent));

    private static byte[] BytesOf(BigInteger number) => number.ToByteArray(isUnsigned: true, isBigEndian: true);

    private static BigInteger Number(byte[] bytes) => new(bytes, isUnsigned: true, isBigEndian: true);
}
