using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.WebAuthn;
using PasskeyServer.Platform.Http;
using static PasskeyServer.Contracts.ErrorCodes;

namespace PasskeyServer.Tests.Domain.WebAuthn;

public sealed class AttestationTests : IDisposable
{
    private static readonly Guid s_model = Guid.NewGuid();
    private static readonly X509Certificate2 s_root = TestAuthority.Root();
    private static readonly X509Certificate2 s_intermediate = s_root.Intermediate();
    private static readonly X509Certificate2 s_leaf = s_intermediate.Attestation(s_model);

    private readonly Verifier _verifier = new();

    public AttestationTests()
    {
        _verifier.Authenticator.Behavior = new() { Aaguid = s_model };
        Trust(s_root);
    }

    [Fact]
    public async Task A_statement_that_chains_to_a_configured_root_is_attested()
    {
        Assert.True((await Register(s_leaf, s_intermediate)).Accepted().Attested);
        Assert.True((await Register(s_leaf, s_intermediate, s_root)).Accepted().Attested);
    }

    [Fact]
    public async Task An_intermediate_or_the_attestation_certificate_itself_can_be_the_anchor()
    {
        Trust(s_intermediate);
        (await Register(s_leaf)).Accepted();
        (await Register(s_leaf, s_intermediate, s_root)).Accepted();
        (await Register(s_root.Attestation(), s_root)).Refused(AttestationRejected, "trusted root");

        Trust(s_leaf);
        (await Register(s_leaf)).Accepted();
        (await Register(s_intermediate.Attestation(), s_intermediate)).Refused(AttestationRejected, "trusted root");
    }

    [Fact]
    public async Task A_root_that_the_statement_brought_along_is_not_trusted()
    {
        var ownRoot = TestAuthority.Root("Self-appointed");

        (await Register(ownRoot.Attestation(), ownRoot)).Refused(AttestationRejected, "trusted root");
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_chain_that_ends_in_a_root_it_brought_along_is_refused_even_under_the_same_names(bool anchorIsRoot)
    {
        Trust(anchorIsRoot ? s_root : s_intermediate);
        var ownRoot = TestAuthority.Root();
        var ownIntermediate = ownRoot.Intermediate();
        var leaf = ownIntermediate.Attestation();

        (await Register(leaf, ownIntermediate, ownRoot)).Refused(AttestationRejected, "trusted root");
        (await Register(leaf, ownIntermediate, s_root)).Refused(AttestationRejected, "trusted root");
        (await Register(leaf, s_intermediate, s_root)).Refused(AttestationRejected, "trusted root");
        (await Register(leaf, s_intermediate)).Refused(AttestationRejected, "trusted root");
        (await Register(leaf)).Refused(AttestationRejected, "trusted root");
    }

    [Fact]
    public async Task An_attestation_key_cannot_issue_certificates()
    {
        (await Register(s_leaf.Attestation(), s_leaf, s_intermediate)).Refused(AttestationRejected, "trusted root");

        Trust(s_leaf);
        (await Register(s_leaf.Attestation(), s_leaf)).Refused(AttestationRejected, "trusted root");
    }

    [Fact]
    public async Task An_expired_certificate_is_refused()
    {
        _verifier.Clock.Advance(2 * TestAuthority.Lifetime);

        (await Register(s_leaf, s_intermediate)).Refused(AttestationRejected, "expired");
    }

    [Fact]
    public async Task No_statement_is_refused() => (await _verifier.RegisterAsync()).Refused(AttestationRejected, "no attestation");

    [Fact]
    public async Task A_statement_made_for_other_client_data_is_refused()
    {
        var attested = _verifier.Create(b => b with { AttestationChain = [s_leaf, s_intermediate] });
        var other = _verifier.Create(b => b with { EditClientData = json => json + " " }).Response.ClientDataJson;

        var outcome = await _verifier.RegisterAsync(attested with { Response = attested.Response with { ClientDataJson = other } });

        outcome.Refused(AttestationRejected, "signature");
    }

    [Fact]
    public async Task A_certificate_for_another_model_is_refused() =>
        (await Register(s_intermediate.Attestation(Guid.NewGuid()), s_intermediate)).Refused(AttestationRejected, "aaguid");

    [Fact]
    public async Task An_address_in_a_certificate_is_never_fetched()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        var address = $"http://{listener.LocalEndpoint}/";
        var leaf = s_intermediate.Attestation(
            s_model,
            new X509AuthorityInformationAccessExtension([address], [address]),
            CertificateRevocationListBuilder.BuildCrlDistributionPointExtension([address]));

        (await Register(leaf)).Refused(AttestationRejected);
        (await Register(leaf, s_intermediate)).Accepted();

        Assert.False(listener.Pending());
    }

    [Fact]
    public async Task Only_a_listed_model_passes_the_allow_list()
    {
        _verifier.Attestation = _verifier.Attestation with { AllowedAaguids = new HashSet<Guid> { s_model } };
        (await Register(s_leaf, s_intermediate)).Accepted();

        _verifier.Attestation = _verifier.Attestation with { AllowedAaguids = new HashSet<Guid> { Guid.NewGuid() } };
        (await Register(s_leaf, s_intermediate)).Refused(AttestationRejected, s_model.ToString());
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_denied_model_is_refused_under_either_policy(bool required)
    {
        _verifier.Attestation = _verifier.Attestation with { Required = required, DeniedAaguids = new HashSet<Guid> { s_model } };

        (await Register(s_leaf, s_intermediate)).Refused(AttestationRejected, s_model.ToString());
    }

    [Fact]
    public async Task Under_none_even_a_good_statement_is_not_relied_on()
    {
        _verifier.Attestation = _verifier.Attestation with { Required = false };

        Assert.False((await Register(s_leaf, s_intermediate)).Accepted().Attested);
    }

    [Theory]
    [InlineData("tpm", "A163736967420102")]
    [InlineData("android-safetynet", "A0")]
    [InlineData("compound", "81A0")]
    [InlineData("PACKED", "A16161C1FB3FF0000000000000")]
    [InlineData("packed", "A1637835638143010203")]
    public async Task A_statement_that_cannot_be_verified_blocks_only_where_attestation_is_required(string format, string statement)
    {
        var credential = Wire.WithStatement(_verifier.Create(), format, Convert.FromHexString(statement));
        (await _verifier.RegisterAsync(credential)).Refused(AttestationRejected);

        _verifier.Attestation = _verifier.Attestation with { Required = false };
        Assert.False((await _verifier.RegisterAsync(credential)).Accepted().Attested);
    }

    [Theory]
    [InlineData(62, AttestationRejected, "malformed")]
    [InlineData(63, CredentialInvalid, "64 levels")]
    [InlineData(200_000, CredentialInvalid, "64 levels")]
    public async Task A_deeply_nested_statement_does_not_overflow_the_stack(int arrays, string code, string cause)
    {
        var credential = Wire.WithStatement(_verifier.Create(), "packed", [0xA1, 0x00, .. Enumerable.Repeat((byte)0x81, arrays), 0x00]);

        (await _verifier.RegisterAsync(credential)).Refused(code, cause);
    }

    [Fact]
    public async Task An_automatic_upgrade_is_attested_over_the_flags_that_it_sent()
    {
        _verifier.Expected = _verifier.Expected with { Conditional = true };
        _verifier.Authenticator.Behavior = new() { Aaguid = s_model, UserPresent = false };

        Assert.True((await Register(s_leaf, s_intermediate)).Accepted().Attested);
    }

    [Fact]
    public async Task A_damaged_statement_is_refused_and_never_throws()
    {
        var credential = _verifier.Create(b => b with { AttestationChain = [s_leaf, s_intermediate] });
        var bytes = Wire.Decode(credential.Response.AttestationObject);

        for (var at = 0; at < bytes.Length; at += 7)
        {
            var response = credential.Response with { AttestationObject = Bytes.Encode(Wire.Flip(bytes, (8 * at) + 1)) };
            var outcome = await _verifier.RegisterAsync(credential with { Response = response });

            Assert.True(outcome.Failed(out _, out var error) && error.Status == 400, $"A change to byte {at} was not refused.");
        }
    }

    public void Dispose() => _verifier.Dispose();

    private void Trust(X509Certificate2 anchor) => _verifier.Attestation = _verifier.Attestation with
    {
        Required = true,
        Roots = [X509CertificateLoader.LoadCertificate(anchor.RawData)],
    };

    private Task<Outcome<NewCredential>> Register(params X509Certificate2[] chain) =>
        _verifier.RegisterAsync(b => b with { AttestationChain = chain });
}
