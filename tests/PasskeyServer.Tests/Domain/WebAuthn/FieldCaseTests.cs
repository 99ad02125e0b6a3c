using System.Security.Cryptography;
using System.Text.Json.Nodes;
using PasskeyServer.Contracts;
using PasskeyServer.Testing;
using PasskeyServer.TestSupport;
using static PasskeyServer.Contracts.ErrorCodes;

namespace PasskeyServer.Tests.Domain.WebAuthn;

/// <summary>What real clients send, over HTTP.</summary>
public sealed class FieldCaseTests
{
    private const string Register = "/v1/register/verify";
    private const string Login = "/v1/login/verify";

    [Theory]
    [BothStores("""["internal","cable","Smart-Card","a,b \"c\""]""", """["internal","cable","Smart-Card","a,b \"c\""]""")]
    [BothStores("""["usb",null,"a\u0000b"]""", """["usb"]""")]
    [BothStores("[]", "[]")]
    [BothStores("null", "[]")]
    [BothStores(null, "[]")]
    public async Task Transports_are_stored_and_sent_back_as_given(Store store, string? sent, string kept)
    {
        var (api, ada) = await MeetAsync(store);
        var request = Wire.Json(await ada.PrepareRegistrationAsync(change: b => b with { Transports = null }));
        if (sent is not null)
        {
            request["credential"]!["response"]!["transports"] = JsonNode.Parse(sent);
        }

        var passkey = (await api.PostAsync(Register, request)).As<SignIn>(201).Passkey;
        var challenge = (await api.PostAsync("/v1/login/challenge", new { ada.Username })).As<RequestChallengeResponse>();

        string[] expected = [.. JsonNode.Parse(kept)!.AsArray().GetValues<string>()];
        Assert.Equal(expected, passkey.Transports);
        Assert.Equal(expected, Assert.Single(challenge.PublicKey.AllowCredentials).Transports ?? []);
    }

    [Theory]
    [InlineData("{}")]
    [InlineData("""{"clientExtensionResults":null,"authenticatorAttachment":null}""")]
    [InlineData("""{"extensions":{"cred_props":{"rk":true}},"authenticatorAttachment":"something-new"}""")]
    [InlineData("""{"clientExtensionResults":{"appid":true,"credProps":{},"prf":{"results":{"first":{}}}}}""")]
    [InlineData("""{"clientExtensionResults":[],"type":null,"rawId":null}""")]
    public Task Unsigned_extras_may_be_missing_null_or_of_any_shape(string members) => BothSucceedAsync(credential =>
    {
        foreach (var (name, value) in JsonNode.Parse(members)!.AsObject())
        {
            credential[name] = value?.DeepClone();
        }
    });

    [Theory]
    [InlineData("id")]
    [InlineData("rawId")]
    public Task Bytes_may_be_padded_base64_and_the_two_ids_spelled_differently(string paddedId) => BothSucceedAsync(
        credential =>
        {
            credential[paddedId] = Wire.Padded((string?)credential[paddedId]);
            Assert.Matches(@"^\+\+\+\+////.*=$", (string?)credential[paddedId]);
            foreach (var (name, value) in credential["response"]!.AsObject().Where(member => member.Value is JsonValue).ToList())
            {
                credential["response"]![name] = Wire.Padded((string?)value);
            }
        },
        new() { CredentialId = [0xFB, 0xEF, 0xBE, 0xFF, 0xFF, 0xFF, .. RandomNumberGenerator.GetBytes(14)] });

    [Fact]
    public Task Client_data_may_have_unknown_members_in_any_order() => BothSucceedAsync(_ => { }, new()
    {
        EditClientData = json =>
        {
            var reversed = JsonNode.Parse(json)!.AsObject().Reverse().Select(pair => $"\"{pair.Key}\" : {pair.Value!.ToJsonString()}");
            return $$"""{ "extra": { "origin": "https://other.example" }, {{string.Join(",\n", reversed)}}, "é": 1.0 }""";
        },
    });

    [Theory]
    [BothStores]
    public async Task An_extension_output_that_nobody_asked_for_is_not_stored_with_the_key(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        byte[] credProtect = [0xA1, 0x6B, .. "credProtect"u8, 0x02];

        var ada = await Person.RegisteredAsync(server.Api, change: b => b with { Extensions = credProtect });

        var held = ada.Authenticator.Credentials[0];
        Assert.Equal(held.PublicKey, (await server.Database.SignIns.FindPasskeyAsync(held.Id))!.Passkey.PublicKey);
        (await ada.LogInAsync()).Is(200);
    }

    [Theory]
    [BothStores]
    public async Task Credential_ids_of_1023_bytes_are_stored_whole(Store store)
    {
        var api = (await TestServer.SharedAsync(store)).Api;
        var start = RandomNumberGenerator.GetBytes(1022);

        var ada = await Person.RegisteredAsync(api, change: b => b with { CredentialId = [.. start, 1] });
        var bob = await Person.RegisteredAsync(api, change: b => b with { CredentialId = [.. start, 2] });

        Assert.Equal(Bytes.Encode([.. start, 1]), (await ada.LogInAsync()).As<SignIn>().Passkey.Id);
        Assert.Equal(bob.Username, (await bob.LogInAsync(new())).As<SignIn>().User.Username);
    }

    [Fact]
    public async Task User_verification_is_enforced_as_the_options_asked_even_if_the_setting_has_changed_since()
    {
        await using var server = await TestServer.StartAsync(Store.Sqlite, ("user_verification", "preferred"));
        var ada = await Person.RegisteredAsync(server.Api, change: b => b with { UserVerified = false });
        var askedAsPreferred = await ada.PrepareLoginAsync();
        server.Change(("user_verification", "required"));
        var askedAsRequired = await ada.PrepareLoginAsync();

        (await server.Api.PostAsync(Login, askedAsPreferred)).Is(200);
        server.Change(("user_verification", "preferred"));
        (await server.Api.PostAsync(Login, askedAsRequired)).IsRefused(400, UserVerificationRequired);
    }

    [Fact]
    public async Task A_statement_that_was_not_asked_for_and_cannot_be_verified_registers_as_not_attested()
    {
        var (api, ada) = await MeetAsync();
        var request = await ada.PrepareRegistrationAsync();
        var credential = Wire.WithStatement(request.Credential, "tpm", [0xA1, 0x63, .. "sig"u8, 0x41, 0x00]);

        Assert.False((await api.PostAsync(Register, request with { Credential = credential })).As<SignIn>(201).Passkey.Attested);
        (await ada.LogInAsync()).Is(200);
    }

    [Fact]
    public async Task Attestation_follows_its_variables_and_a_root_that_came_along_does_not_count()
    {
        var (model, root, ownRoot) = (Guid.NewGuid(), TestAuthority.Root(), TestAuthority.Root("Self-appointed"));
        var signer = TestAuthority.Root("Our own list");
        await using var server = await TestServer.StartAsync();
        File.WriteAllText(Path.Combine(server.Folder, "root.pem"), root.ExportCertificatePem());
        File.WriteAllText(Path.Combine(server.Folder, "signer.pem"), signer.ExportCertificatePem());
        var blob = TestAuthority.Blob([signer], 1, TestAuthority.Entry(model, root, "REVOKED"));
        File.WriteAllText(Path.Combine(server.Folder, "blob.jwt"), blob);
        server.Change(("attestation", "required"), ("attestation_roots", "root.pem"));
        var (ada, bob) = (new Person(server.Api), new Person(server.Api));
        ada.Authenticator.Behavior = bob.Authenticator.Behavior = new() { Aaguid = model, AttestationChain = [root.Attestation(model)] };

        (await ada.RegisterAsync(change: b => b with { AttestationChain = [ownRoot.Attestation(), ownRoot] }))
            .IsRefused(400, AttestationRejected);
        Assert.True((await ada.RegisterAsync()).As<SignIn>(201).Passkey.Attested);

        server.Change(("fido_mds", "blob.jwt"), ("fido_mds_roots", "signer.pem"));
        Assert.Contains("REVOKED", (await bob.RegisterAsync()).IsRefused(400, AttestationRejected));
        Assert.True((await ada.LogInAsync()).As<SignIn>().Passkey.Attested);
    }

    [Fact]
    public async Task Backed_up_without_being_eligible_is_refused()
    {
        var (_, ada) = await MeetAsync();

        (await ada.RegisterAsync(change: b => b with { BackedUp = true })).IsRefused(400, CredentialInvalid);
        (await ada.RegisterAsync()).Is(201);
        (await ada.LogInAsync(change: b => b with { BackedUp = true })).IsRefused(400, CredentialInvalid);
    }

    [Fact]
    public async Task A_frame_is_accepted_only_while_top_origins_lists_its_page()
    {
        await using var server = await TestServer.StartAsync();
        var ada = new Person(server.Api);
        ada.Authenticator.Behavior = new() { CrossOrigin = true };
        (await ada.RegisterAsync()).IsRefused(400, OriginNotAllowed);

        server.Change(("top_origins", "https://Shop.example:443/"));

        (await ada.RegisterAsync(change: b => b with { TopOrigin = "https://shop.example" })).Is(201);
        (await ada.LogInAsync(change: b => b with { TopOrigin = "https://shop.example" })).Is(200);
        (await ada.LogInAsync(change: b => b with { TopOrigin = "https://other.example" })).IsRefused(400, OriginNotAllowed);
        (await ada.LogInAsync(change: b => b with { TopOrigin = server.Url })).IsRefused(400, OriginNotAllowed);
    }

    [Theory]
    [InlineData(Register, "clientDataJSON", "not base64!")]
    [InlineData(Register, "clientDataJSON", "")]
    [InlineData(Register, "attestationObject", "A")]
    [InlineData(Register, "attestationObject", "o2NmbXQ")]
    [InlineData(Login, "clientDataJSON", "_w")]
    [InlineData(Login, "authenticatorData", "%%%%")]
    [InlineData(Login, "authenticatorData", "AAAA")]
    [InlineData(Login, "signature", "=")]
    [InlineData(Login, "signature", "MIQ")]
    [InlineData(Login, "userHandle", "*")]
    public async Task A_malformed_field_is_named(string route, string field, string value)
    {
        var (api, ada) = await MeetAsync();
        (await ada.RegisterAsync()).Is(201);
        var request = Wire.Json(route == Login ? await ada.PrepareLoginAsync() : await new Person(api).PrepareRegistrationAsync());
        request["credential"]!["response"]![field] = value;

        var answer = await api.PostAsync(route, request);

        Assert.InRange(answer.Status, 400, 401);
        Assert.Contains($"response.{field}", (string?)answer.Json["detail"]);
    }

    [Theory]
    [InlineData("/v1/register/challenge")]
    [InlineData("/v1/login/challenge")]
    public async Task Options_pass_on_hints_and_hold_no_null(string route)
    {
        var (api, ada) = await MeetAsync();

        var plain = (await api.PostAsync(route, new { ada.Username, displayName = "" })).Is(200).Json["publicKey"]!.AsObject();
        var hinted = (await api.PostAsync(route, new { ada.Username, hints = new[] { "security-key", "hybrid" } })).Is(200);

        Assert.DoesNotMatch("""[:\[,]null|:""[,}]""", plain.ToJsonString());
        Assert.False(plain.ContainsKey("hints"));
        Assert.Equal("""["security-key","hybrid"]""", hinted.Json["publicKey"]!["hints"]!.ToJsonString());
    }

    [Fact]
    public async Task A_new_passkey_is_named_after_its_provider()
    {
        var (_, ada) = await MeetAsync();

        var answer = await ada.RegisterAsync(change: b => b with { Aaguid = Guid.Parse("ea9b8d66-4d01-1d21-3ce4-b6b48cb575d4") });

        var passkey = answer.As<SignIn>(201).Passkey;
        Assert.Equal(("Google Password Manager", "Google Password Manager"), (passkey.Provider, passkey.Name));
    }

    private static async Task<(ApiClient, Person)> MeetAsync(Store store = Store.Sqlite)
    {
        var api = (await TestServer.SharedAsync(store)).Api;
        return (api, new Person(api));
    }

    private static async Task BothSucceedAsync(Action<JsonNode> editCredential, AuthenticatorBehavior? behavior = null)
    {
        var (api, ada) = await MeetAsync();
        ada.Authenticator.Behavior = behavior ?? new();

        var registration = Wire.Json(await ada.PrepareRegistrationAsync());
        editCredential(registration["credential"]!);
        (await api.PostAsync(Register, registration)).Is(201);

        var login = Wire.Json(await ada.PrepareLoginAsync());
        editCredential(login["credential"]!);
        (await api.PostAsync(Login, login)).Is(200);
    }
}
