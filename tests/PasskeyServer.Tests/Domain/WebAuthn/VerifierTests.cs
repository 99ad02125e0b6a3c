using System.Text;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.WebAuthn;
using PasskeyServer.Testing;
using static PasskeyServer.Contracts.ErrorCodes;

namespace PasskeyServer.Tests.Domain.WebAuthn;

/// <summary>The checks that registration and sign-in share are each shown on both.</summary>
public sealed class VerifierTests : IDisposable
{
    private readonly Verifier _verifier = new();

    [Theory]
    [InlineData(PasskeyAlgorithm.ES256)]
    [InlineData(PasskeyAlgorithm.RS256)]
    [InlineData(PasskeyAlgorithm.EdDSA)]
    public async Task Only_the_registered_key_verifies_a_sign_in(PasskeyAlgorithm algorithm)
    {
        var other = (await _verifier.RegisterAsync(b => b with { Algorithm = algorithm })).Accepted();
        var own = (await _verifier.RegisterAsync(b => b with { Algorithm = algorithm })).Accepted();

        var credential = _verifier.Get();

        Assert.Equal(own.Id, (await _verifier.SignInAsync(credential, own.PublicKey)).Accepted().CredentialId);
        (await _verifier.SignInAsync(credential, other.PublicKey)).Refused(SignatureInvalid);
        byte[][] malformed =
            [[], [0x30], [0x30, 6, 2, 1, 0, 2, 1, 0], new byte[64], new byte[256], [.. Wire.Decode(credential.Response.Signature), 0]];
        foreach (var signature in malformed)
        {
            var response = credential.Response with { Signature = Bytes.Encode(signature) };
            (await _verifier.SignInAsync(credential with { Response = response })).Refused(SignatureInvalid, "response.signature");
        }
    }

    [Theory]
    [InlineData(PasskeyAlgorithm.ES256)]
    [InlineData(PasskeyAlgorithm.RS256)]
    [InlineData(PasskeyAlgorithm.EdDSA)]
    public async Task A_forgery_is_refused_for_the_same_reason_whatever_key_is_stored(PasskeyAlgorithm algorithm)
    {
        _verifier.Create(b => b with { Algorithm = algorithm });
        var credential = _verifier.Get(b => b with { UserPresent = false });

        var outcome = await _verifier.SignInAsync(credential with { Response = credential.Response with { Signature = "AAAA" } });

        outcome.Refused(UserPresenceRequired);
    }

    [Theory]
    [InlineData("   {", "\uFEFF{")]
    [InlineData("{\"            \":1,", "{\"tokenBinding\":1,")]
    public async Task The_signature_is_checked_over_the_client_data_as_sent_and_not_as_parsed(string signedStart, string sentStart)
    {
        _verifier.Create();
        var credential = _verifier.Get(Replacing("{", signedStart));
        var sent = Encoding.UTF8.GetString(Wire.Decode(credential.Response.ClientDataJson)).Replace(signedStart, sentStart);
        var response = credential.Response with { ClientDataJson = Bytes.Encode(Encoding.UTF8.GetBytes(sent)) };

        (await _verifier.SignInAsync(credential)).Accepted();
        (await _verifier.SignInAsync(credential with { Response = response })).Refused(SignatureInvalid);
    }

    [Fact]
    public async Task What_the_authenticator_reports_is_passed_on()
    {
        var aaguid = Guid.Parse("d548826e-79b4-db40-a3d8-11116f7e8349");
        _verifier.Authenticator.Behavior = new() { Aaguid = aaguid, BackupEligible = true, SignCount = 0x01020304 };

        var made = (await _verifier.RegisterAsync()).Accepted();
        var used = (await _verifier.SignInAsync(b => b with { BackedUp = true, SignCount = uint.MaxValue })).Accepted();

        Assert.Equal((aaguid, 0x01020304u, true, false), (made.Aaguid, made.SignCount, made.BackupEligible, made.BackedUp));
        Assert.Equal((uint.MaxValue, true, true, true), (used.SignCount, used.BackupEligible, used.BackedUp, used.UserVerified));
        Assert.Equal([1, 2, 3], used.UserHandle);
        Assert.Equal("Bitwarden", Providers.NameOf(made.Aaguid));
        Assert.Null(Providers.NameOf(Guid.Empty));
    }

    [Theory]
    [InlineData("https://example.com")]
    [InlineData("http://example.org")]
    [InlineData("https://example.org:8443")]
    [InlineData("https://example.org/")]
    [InlineData("https://EXAMPLE.org")]
    [InlineData("https://user@example.org")]
    [InlineData("https://login.example.org")]
    [InlineData("https://example.org.example.com")]
    [InlineData("null")]
    [InlineData("")]
    public Task Only_a_configured_origin_is_accepted(string origin) =>
        BothRefuse(b => b with { Origin = origin }, OriginNotAllowed, $"'{origin}'");

    [Fact]
    public Task An_origin_with_control_characters_is_not_repeated_in_the_message() =>
        BothRefuse(b => b with { Origin = "https://a\r\n\u001b[2J" }, OriginNotAllowed, "origin (unprintable) is");

    [Fact]
    public Task Another_rp_id_is_refused() => BothRefuse(b => b with { RpId = "example.com" }, RpIdMismatch);

    [Fact]
    public Task Another_challenge_is_refused() =>
        BothRefuse(Replacing(Bytes.Encode(_verifier.Expected.Challenge), Bytes.Encode(new byte[32])), ChallengeMismatch);

    [Fact]
    public async Task Client_data_of_the_other_ceremony_is_refused()
    {
        (await _verifier.RegisterAsync(Replacing("webauthn.create", "webauthn.get"))).Refused(CredentialInvalid, "type");
        (await _verifier.SignInAsync(Replacing("webauthn.get", "webauthn.create"))).Refused(CredentialInvalid, "type");
    }

    [Theory]
    [InlineData("\"challenge\"", "\"Challenge\"")]
    [InlineData("\"type\"", "\"Type\"")]
    [InlineData("false", "\"true\"")]
    [InlineData("\"origin\"", "\"Origin\"")]
    [InlineData("\"https://example.org\"", "[\"https://example.org\"]")]
    [InlineData("example.org", "\\ud800")]
    [InlineData("}", "}{}")]
    [InlineData("}", "")]
    public Task Broken_client_data_is_refused(string from, string to) =>
        BothRefuse(Replacing(from, to), CredentialInvalid, "response.clientDataJSON");

    [Theory]
    [InlineData("{", "\uFEFF{")]
    [InlineData("{", "{\"tokenBinding\":{\"status\":\"not-supported\",\"origin\":1},")]
    [InlineData("{", "{\"tokenBinding\":\"unused\",")]
    [InlineData("}", ",\"other_keys_can_be_added_here\":\"do not compare clientDataJSON against a template\"}")]
    [InlineData(",\"crossOrigin\":false", "")]
    [InlineData("false", "null,\"topOrigin\":null")]
    [InlineData("https://", "https:\\/\\/")]
    [InlineData("\",\"origin", "=\" ,\n \"origin")]
    public Task Client_data_may_be_spelled_in_any_way_that_means_the_same(string from, string to) => BothAccept(Replacing(from, to));

    [Fact]
    public Task User_presence_is_required() => BothRefuse(b => b with { UserPresent = false }, UserPresenceRequired);

    [Fact]
    public async Task User_verification_is_enforced_exactly_as_it_was_asked()
    {
        await BothRefuse(b => b with { UserVerified = false }, UserVerificationRequired);

        _verifier.Expected = _verifier.Expected with { UserVerificationRequired = false };
        await BothAccept(b => b with { UserVerified = false });
    }

    [Fact]
    public async Task Only_a_conditional_registration_may_go_without_the_user()
    {
        _verifier.Expected = _verifier.Expected with { Conditional = true };
        _verifier.Authenticator.Behavior = new() { UserPresent = false, UserVerified = false };

        var made = (await _verifier.RegisterAsync()).Accepted();

        Assert.Equal((false, false), (made.UserPresent, made.UserVerified));
        (await _verifier.SignInAsync()).Refused(UserPresenceRequired);
    }

    [Fact]
    public Task Backed_up_without_being_eligible_is_refused() =>
        BothRefuse(b => b with { BackedUp = true }, CredentialInvalid, "backed up");

    [Fact]
    public async Task A_frame_is_accepted_only_inside_a_listed_page()
    {
        await BothRefuse(b => b with { CrossOrigin = true }, OriginNotAllowed, "top_origins");

        _verifier.Settings = _verifier.Settings with { TopOrigins = new HashSet<string> { "https://shop.example" } };
        await BothAccept(b => b with { CrossOrigin = true });
        await BothAccept(b => b with { CrossOrigin = true, TopOrigin = "https://shop.example" });
        await BothRefuse(b => b with { CrossOrigin = true, TopOrigin = "https://other.example" }, OriginNotAllowed, "other.example");
        await BothRefuse(b => b with { TopOrigin = "https://other.example" }, OriginNotAllowed, "other.example");
        await BothRefuse(b => b with { Origin = "https://shop.example" }, OriginNotAllowed);
    }

    [Fact]
    public async Task Authenticator_data_must_be_exactly_as_long_as_its_flags_say()
    {
        await BothRefuse(b => b with { EditAuthenticatorData = data => [.. data, 0xA0] }, CredentialInvalid, "Leftover bytes");
        await BothRefuse(b => b with { EditAuthenticatorData = data => data[..^1] }, CredentialInvalid, "response.");
        await BothRefuse(b => b with { Extensions = [] }, CredentialInvalid, "is malformed");
    }

    [Theory]
    [InlineData(16, true)]
    [InlineData(17, false)]
    [InlineData(1_000_000, false)]
    public Task Cbor_may_nest_only_so_deep(int depth, bool accepted)
    {
        byte[] nested = [0xA1, 0x00, .. Enumerable.Repeat((byte)0x81, depth - 1), 0x00];
        return accepted
            ? BothAccept(b => b with { Extensions = nested })
            : BothRefuse(b => b with { Extensions = nested }, CredentialInvalid, "16 levels");
    }

    [Theory]
    [InlineData(64, true)]
    [InlineData(65, false)]
    [InlineData(100_000, false)]
    public Task Client_data_may_nest_only_so_deep(int depth, bool accepted)
    {
        var nested = Replacing("{", $"{{\"more\":{new string('[', depth - 1)}{new string(']', depth - 1)},");
        return accepted ? BothAccept(nested) : BothRefuse(nested, CredentialInvalid, "64 levels");
    }

    [Fact]
    public Task A_credential_id_over_1023_bytes_is_refused() =>
        BothRefuse(b => b with { CredentialId = new byte[1024] }, CredentialInvalid, "1023");

    [Fact]
    public async Task A_registration_may_omit_its_id_but_not_contradict_it()
    {
        var credential = _verifier.Create();

        (await _verifier.RegisterAsync(credential with { Id = null, RawId = null, Type = null })).Accepted();
        (await _verifier.RegisterAsync(credential with { Id = "AQID", RawId = "AQID" })).Refused(CredentialInvalid, "not the credential");
        (await _verifier.RegisterAsync(credential with { Id = "AQID" })).Refused(CredentialInvalid, "rawId");
        (await _verifier.RegisterAsync(credential with { Type = "password" })).Refused(CredentialInvalid, "type");
    }

    [Fact]
    public async Task Transports_that_cannot_be_stored_are_dropped()
    {
        string[] words = ["cable", "a\0b", "", null!, new string('x', 33), "cable", .. Enumerable.Range(0, 40).Select(n => $"t{n}")];

        var made = (await _verifier.RegisterAsync(b => b with { Transports = words })).Accepted();

        Assert.Equal(["cable", .. Enumerable.Range(0, 15).Select(n => $"t{n}")], made.Transports);
    }

    public void Dispose() => _verifier.Dispose();

    private static Func<AuthenticatorBehavior, AuthenticatorBehavior> Replacing(string from, string to) =>
        b => b with { EditClientData = json => json.Replace(from, to) };

    private async Task BothRefuse(Func<AuthenticatorBehavior, AuthenticatorBehavior> change, string code, string naming = "")
    {
        (await _verifier.RegisterAsync(change)).Refused(code, naming);
        (await _verifier.SignInAsync(change)).Refused(code, naming);
    }

    private async Task BothAccept(Func<AuthenticatorBehavior, AuthenticatorBehavior> change)
    {
        var made = (await _verifier.RegisterAsync(change)).Accepted();
        (await _verifier.SignInAsync(_verifier.Get(change), made.PublicKey)).Accepted();
    }
}
