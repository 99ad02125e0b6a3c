using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
using PasskeyServer.Domain.WebAuthn;
using PasskeyServer.Platform.Http;
using static PasskeyServer.Contracts.ErrorCodes;

namespace PasskeyServer.Tests.Domain.WebAuthn;

public sealed class StatementFormatTests : IDisposable
{
    private static readonly X509Certificate2 s_root = TestAuthority.Root();
    private static readonly X509Certificate2 s_intermediate = s_root.Intermediate();

    private readonly Verifier _verifier = new();

    public StatementFormatTests() => _verifier.Authenticator.Behavior = new() { Aaguid = Guid.Empty };

    public static TheoryData<string> Formats => ["apple", "android-key", "tpm", "fido-u2f"];

    [Theory]
    [MemberData(nameof(Formats))]
    public async Task A_statement_is_attested_under_its_own_root_and_not_under_one_that_it_brought_along(string format)
    {
        // A U2F statement holds one certificate.
        X509Certificate2[] issuers = format == "fido-u2f" ? [s_root] : [s_intermediate];

        Assert.True((await Register(format, issuers, TestAuthority.Root("Other"), s_root)).Accepted().Attested);
        Assert.True((await Register(format, [.. issuers, s_root], issuers[0])).Accepted().Attested);
        (await Register(format, [.. issuers, s_root], TestAuthority.Root("Other"))).Refused(AttestationRejected, "trusted root");
        (await Register(format, issuers, TestAuthority.Root())).Refused(AttestationRejected, "trusted root");
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public async Task A_statement_vouches_for_no_other_key(string format)
    {
        Trust(s_root);
        using Statements real = new(_verifier.Create(), s_root), other = new(_verifier.Create(), s_root);

        (await _verifier.RegisterAsync(real.Attest(format, dataOf: other))).Refused(AttestationRejected, "does not verify");
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public async Task An_expired_chain_is_refused(string format)
    {
        _verifier.Clock.Advance(2 * TestAuthority.Lifetime);

        (await Register(format, [s_root], s_root)).Refused(AttestationRejected, "expired");
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public async Task A_missing_issuer_is_never_fetched(string format)
    {
        Trust(s_root);
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        var address = $"http://{listener.LocalEndpoint}/";
        using var statements = new Statements(_verifier.Create(), s_intermediate)
        {
            Extensions = [new X509AuthorityInformationAccessExtension([address], [address])],
            OmitsIssuers = true,
        };

        (await _verifier.RegisterAsync(statements.Attest(format))).Refused(AttestationRejected, "trusted root");

        Assert.False(listener.Pending());
    }

    public void Dispose() => _verifier.Dispose();

    private void Trust(params X509Certificate2[] roots) =>
        _verifier.Attestation = _verifier.Attestation with { Required = true, Roots = roots };

    private async Task<Outcome<NewCredential>> Register(string format, X509Certificate2[] issuers, params X509Certificate2[] trusted)
    {
        Trust(trusted);
        using var statements = new Statements(_verifier.Create(), issuers);
        return await _verifier.RegisterAsync(statements.Attest(format));
    }
}
