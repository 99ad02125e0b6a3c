using System.Text.Json;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.WebAuthn;

namespace PasskeyServer.Tests.Domain.WebAuthn;

public sealed class CeremonyOptionsTests : IDisposable
{
    private static readonly UserEntity s_nameless = new("AQID", "ada", " ");

    private readonly Verifier _verifier = new() { Expected = new Expectation([9, 9, 9], UserVerificationRequired: true) };

    [Fact]
    public void Creation_options_hold_what_the_most_demanding_clients_need_and_no_null()
    {
        var options = _verifier.Options.Creation(_verifier.Settings, _verifier.Expected, s_nameless, [new("public-key", "BAUG")], null);

        Assert.Equal(
            """
            {"rp":{"id":"example.org","name":"Example"},"user":{"id":"AQID","name":"ada","displayName":"ada"},"challenge":"CQkJ",
            "pubKeyCredParams":[{"type":"public-key","alg":-7},{"type":"public-key","alg":-8},{"type":"public-key","alg":-257},
            {"type":"public-key","alg":-35},{"type":"public-key","alg":-36}],"timeout":300000,
            "excludeCredentials":[{"type":"public-key","id":"BAUG"}],
            "authenticatorSelection":{"residentKey":"required","requireResidentKey":true,"userVerification":"required"},
            "attestation":"none","extensions":{"credProps":true}}
            """.ReplaceLineEndings(""),
            JsonSerializer.Serialize(options, ContractsJson.Default.CreationOptions));
    }

    [Fact]
    public void Known_hints_are_passed_on_in_order_and_others_dropped()
    {
        Assert.Equal(["hybrid", "security-key"], Request(["hybrid", "telepathy", null!, "security-key", "hybrid"]).Hints!);
        Assert.Null(Request(["telepathy"]).Hints);
    }

    [Fact]
    public void An_automatic_upgrade_does_not_require_verification()
    {
        _verifier.Expected = _verifier.Expected with { Conditional = true };

        Assert.Equal("preferred", Creation().AuthenticatorSelection.UserVerification);
    }

    [Fact]
    public void A_statement_is_asked_for_where_it_is_required()
    {
        _verifier.Attestation = _verifier.Attestation with { Required = true };

        Assert.Equal("direct", Creation().Attestation);
    }

    public void Dispose() => _verifier.Dispose();

    private CreationOptions Creation() => _verifier.Options.Creation(_verifier.Settings, _verifier.Expected, s_nameless, [], null);

    private RequestOptions Request(string[] hints) => _verifier.Options.Request(_verifier.Settings, _verifier.Expected, [], hints);
}
