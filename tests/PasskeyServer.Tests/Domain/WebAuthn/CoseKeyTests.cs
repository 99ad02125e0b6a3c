using System.Numerics;
using System.Security.Cryptography;
using Fido2NetLib.Cbor;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.WebAuthn;
using PasskeyServer.Platform.Http;
using PasskeyServer.Testing;
using static PasskeyServer.Contracts.ErrorCodes;

namespace PasskeyServer.Tests.Domain.WebAuthn;

public sealed class CoseKeyTests
{
    // P-256's base point.
    private const string X = "6B17D1F2E12C4247F8BCE6E563A440F277037D812DEB33A0F4A13945D898C296";
    private const string Y = "4FE342E2FE1A7F9B8EE7EB4A7C0F9E162BCE33576B315ECECBB6406837BF51F5";
    private const string Point = $"21 5820{X} 22 5820{Y}";

    [Theory]
    [InlineData($"A5 {Point} 2001 0326 0102")]
    [InlineData($"BF 0102 033806 201801 {Point} FF")]
    [InlineData($"A7 0102 0326 2001 {Point} 024107 6161820102")]
    [InlineData($"A5 0102 0326 2001 21 582100{X} 22 5820{Y}")]
    public async Task Any_spelling_of_a_key_is_stored_as_the_key_alone(string hex) =>
        Assert.Equal(Hex($"A5 0102 0326 2001 {Point}"), (await Register(Hex(hex))).Accepted().PublicKey);

    [Theory]
    [InlineData("", CredentialInvalid, "not a COSE key")]
    [InlineData("820102", CredentialInvalid, "not a COSE key")]
    [InlineData("BB7FFFFFFFFFFFFFFF", CredentialInvalid, "not a COSE key")]
    [InlineData($"A4 0102 2001 {Point}", CredentialInvalid, "not a COSE key")]
    [InlineData($"A6 0102 0326 0327 2001 {Point}", CredentialInvalid, "not a COSE key")]
    [InlineData($"A5 0102 033B0000000100000006 2001 {Point}", CredentialInvalid, "not a COSE key")]
    [InlineData($"A5 0102 0326 2001 21 5820{X} 22 F5", CredentialInvalid, "coordinates")]
    [InlineData($"A5 0102 0326 2002 {Point}", CredentialInvalid, "does not fit ES256")]
    [InlineData($"A5 0103 0326 2001 {Point}", CredentialInvalid, "does not fit ES256")]
    [InlineData($"A5 0102 03390100 2001 {Point}", CredentialInvalid, "RSA key type")]
    [InlineData($"A4 0102 0326 2001 21 5820{X}", CredentialInvalid, "coordinates")]
    [InlineData($"A5 0102 0326 2001 21 5820{Y} 22 5820{X}", CredentialInvalid, "not a valid EC2")]
    [InlineData("A5 0102 0326 2001 2140 2240", CredentialInvalid, "not a valid EC2")]
    [InlineData("A4 0101 0327 2006 214101", CredentialInvalid, "32 bytes")]
    [InlineData($"A4 0101 0327 2007 21 5820{X}", AlgorithmNotAllowed, "Ed25519")]
    [InlineData($"A5 0102 0339FFFE 2001 {Point}", AlgorithmNotAllowed, "-65535")]
    public async Task An_unusable_key_is_refused_with_its_cause(string hex, string code, string cause)
    {
        (await Register(Hex(hex))).Refused(code, "response.attestationObject");
        Assert.Contains(cause, CoseKeys.FaultOf(Hex(hex)));
    }

    [Theory]
    [InlineData(255, "010001", "2040 bits")]
    [InlineData(256, "010001", null)]
    [InlineData(1024, "03", null)]
    [InlineData(1025, "010001", "8200 bits")]
    [InlineData(256, "0001", "exponent")]
    [InlineData(256, "0100000001", "exponent")]
    public void An_rsa_key_must_be_strong_enough_and_cheap_enough(int modulusBytes, string exponent, string? cause)
    {
        using var rsa = RSA.Create(2048);
        var sound = new BigInteger(rsa.ExportParameters(includePrivateParameters: false).Modulus, isUnsigned: true, isBigEndian: true);
        var modulus = modulusBytes % 256 == 0 ? BigInteger.Pow(sound, modulusBytes / 256) : BigInteger.Pow(256, modulusBytes) - 1;

        var fault = CoseKeys.FaultOf(CoseKeys.FromRsa([0, .. modulus.ToByteArray(isUnsigned: true, isBigEndian: true)], Hex(exponent)));

        Assert.True(cause is null ? fault is null : fault?.Contains(cause) == true, fault);
    }

    [Fact]
    public void A_key_built_from_its_parts_is_the_one_that_an_authenticator_sends()
    {
        using var verifier = new Verifier();
        verifier.Create(b => b with { Algorithm = PasskeyAlgorithm.ES256 });
        verifier.Create(b => b with { Algorithm = PasskeyAlgorithm.RS256 });
        verifier.Create(b => b with { Algorithm = PasskeyAlgorithm.EdDSA });
        var sent = verifier.Authenticator.Credentials.Select(credential => credential.PublicKey).ToArray();

        Assert.Equal(sent[0], CoseKeys.FromEc2(sent[0][10..42], sent[0][^32..]));
        Assert.Equal(sent[1], CoseKeys.FromRsa(sent[1][11..267], [1, 0, 1]));
        Assert.Equal(sent[2], CoseKeys.FromEd25519(sent[2][^32..]));
    }

    [Theory]
    [InlineData(-37, "SHA256", true)]
    [InlineData(-38, "SHA384", true)]
    [InlineData(-39, "SHA512", true)]
    [InlineData(-258, "SHA384", false)]
    [InlineData(-259, "SHA512", false)]
    public async Task An_algorithm_that_is_not_offered_serves_imported_passkeys_only(int algorithm, string hash, bool pss)
    {
        using var rsa = RSA.Create(2048);
        using var verifier = new Verifier();
        var numbers = rsa.ExportParameters(includePrivateParameters: false);
        var cose = new CborMap { { 1, 3 }, { 3, algorithm }, { -1, numbers.Modulus! }, { -2, numbers.Exponent! } }.Encode();
        verifier.Create();
        var credential = verifier.Get();
        var sent = credential.Response;
        byte[] signed = [.. Wire.Decode(sent.AuthenticatorData), .. SHA256.HashData(Wire.Decode(sent.ClientDataJson))];
        var signature = rsa.SignData(signed, new HashAlgorithmName(hash), pss ? RSASignaturePadding.Pss : RSASignaturePadding.Pkcs1);

        (await verifier.SignInAsync(credential with { Response = sent with { Signature = Bytes.Encode(signature) } }, cose)).Accepted();
        (await Register(cose)).Refused(AlgorithmNotAllowed, "pubKeyCredParams");
    }

    internal static async Task<Outcome<NewCredential>> Register(byte[] cose)
    {
        const int Es256KeyLength = 77;
        using var verifier = new Verifier();
        return await verifier.RegisterAsync(b => b with { EditAuthenticatorData = data => [.. data[..^Es256KeyLength], .. cose] });
    }

    private static byte[] Hex(string hex) => Convert.FromHexString(hex.Replace(" ", ""));
}
