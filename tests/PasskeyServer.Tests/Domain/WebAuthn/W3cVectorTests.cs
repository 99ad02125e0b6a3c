using System.Security.Cryptography.X509Certificates;
using System.Text.Json.Nodes;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.WebAuthn;
using PasskeyServer.Platform.Http;
using PasskeyServer.TestSupport;
using static PasskeyServer.Contracts.ErrorCodes;

namespace PasskeyServer.Tests.Domain.WebAuthn;

/// <summary>The test vectors of WebAuthn Level 3. They are the W3C's, and so are kept beside the repository and not in it.</summary>
public sealed class W3cVectorTests : IDisposable
{
    private static readonly string s_vectorFile = Path.GetFullPath("../shared/vectors/w3c-level3.json", Repository.Root);

    private readonly Verifier _verifier = new();
    private readonly Lazy<JsonNode> _vectors = new(() =>
    {
        Assert.SkipUnless(File.Exists(s_vectorFile), $"The W3C's test vectors are not at {s_vectorFile}.");
        return JsonNode.Parse(File.ReadAllText(s_vectorFile))!;
    });

    public static TheoryData<string> Packed => ["packed-es256", "packed-es384", "packed-es512", "packed-rs256", "packed-eddsa"];

    public static TheoryData<string> Others =>
    [
        "none-es256", "packed-self-es256", "none-es256-crossOrigin", "none-es256-topOrigin", "none-es256-long-credential-id",
        "tpm-es256", "android-key-es256", "apple-es256", "fido-u2f-es256",
    ];

    [Theory]
    [MemberData(nameof(Packed))]
    [MemberData(nameof(Others))]
    public async Task A_vector_registers_and_signs_in_but_not_with_a_bit_of_its_signature_changed(string name)
    {
        var made = (await Register(name)).Accepted();
        var step = Begin(name, "authentication", out var id);
        var response = new AssertionResponse(Text(step, "clientDataJSON"), Text(step, "authenticatorData"), Text(step, "signature"));
        var signature = Wire.Decode(response.Signature);

        Assert.Equal(made.Id, (await SignIn(signature)).Accepted().CredentialId);

        // Every bit of the first bytes, which in DER are tags and lengths; then one bit of each byte.
        for (var bit = 0; bit < 8 * signature.Length; bit += bit < 48 ? 1 : 9)
        {
            (await SignIn(Wire.Flip(signature, bit))).Refused(SignatureInvalid);
        }

        Task<Outcome<Assertion>> SignIn(byte[] sent) =>
            _verifier.SignInAsync(new(response with { Signature = Bytes.Encode(sent) }, id, id, "public-key"), made.PublicKey);
    }

    [Fact]
    public async Task Ed448_is_refused() => (await Register("packed-ed448")).Refused(AlgorithmNotAllowed);

    [Theory]
    [MemberData(nameof(Packed))]
    [InlineData("apple-es256")]
    public async Task A_packed_or_apple_vector_is_attested_under_the_w3c_root_and_no_other(string name)
    {
        Require(TestAuthority.Root());
        (await Register(name)).Refused(AttestationRejected, "trusted root");

        Require(W3cRoot());
        Assert.True((await Register(name)).Accepted().Attested);
    }

    [Theory]
    [InlineData("none-es256", "no attestation certificate")]
    [InlineData("packed-self-es256", "no attestation certificate")]
    [InlineData("tpm-es256", "TPM manufacturer")]
    [InlineData("android-key-es256", "origin field")]
    [InlineData("fido-u2f-es256", "Aaguid was not empty")]
    public async Task Where_attestation_is_required_these_vectors_are_refused_with_the_cause(string name, string cause)
    {
        Require(W3cRoot());

        (await Register(name)).Refused(AttestationRejected, cause);
    }

    public void Dispose() => _verifier.Dispose();

    private static string Text(JsonNode node, string member) => node[member]!.GetValue<string>();

    private X509Certificate2 W3cRoot() => X509CertificateLoader.LoadCertificate(Wire.Decode(Text(_vectors.Value, "attestationRoot")));

    private void Require(X509Certificate2 root) => _verifier.Attestation = _verifier.Attestation with { Required = true, Roots = [root] };

    private JsonNode Begin(string name, string ceremony, out string credentialId)
    {
        var vector = _vectors.Value["cases"]!.AsArray().Single(candidate => Text(candidate!, "name") == name)!;
        credentialId = Text(vector, "credentialId");
        _verifier.Settings = _verifier.Settings with { TopOrigins = new HashSet<string> { Text(_vectors.Value, "topOrigin") } };
        _verifier.Expected = new Expectation(Wire.Decode(Text(vector[ceremony]!, "challenge")), UserVerificationRequired: false);
        return vector[ceremony]!;
    }

    private Task<Outcome<NewCredential>> Register(string name)
    {
        var step = Begin(name, "registration", out var id);
        var response = new AttestationResponse(Text(step, "clientDataJSON"), Text(step, "attestationObject"));
        return _verifier.RegisterAsync(new RegistrationCredential(response, id, id, "public-key"));
    }
}
