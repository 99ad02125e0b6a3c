using System.Text.Json;
using CsCheck;
using PasskeyServer.Testing;
using PasskeyServer.TestSupport;
using static PasskeyServer.Tests.Domain.WebAuthn.Mutations;

namespace PasskeyServer.Tests.Domain.WebAuthn;

/// <summary>Seeded changes to valid requests. Each must get a prompt answer that is a success or a problem document, never a 5xx.</summary>
public sealed class ChangedRequestTests
{
    private const string Register = "/v1/register/verify";
    private const string Login = "/v1/login/verify";

    private static readonly int s_rounds =
        int.TryParse(Environment.GetEnvironmentVariable("PROPERTY_ROUNDS"), out var rounds) ? rounds : 150;

    private static readonly Dictionary<string, Gen<Mutation<string>>> s_toSignIn = new()
    {
        ["JSON"] = OfJson,
        ["base64"] = OfBase64("ceremony", "id", "rawId", "clientDataJSON", "authenticatorData", "signature", "userHandle"),
        ["bytes"] = OfBytes.In("ceremony", "clientDataJSON", "signature", "userHandle"),
        ["authenticator data"] = OfAuthenticatorData.In("authenticatorData"),
    };

    private static readonly Dictionary<string, Gen<Mutation<string>>> s_toRegistration = new()
    {
        ["JSON"] = OfJson,
        ["base64"] = OfBase64("ceremony", "id", "rawId", "clientDataJSON", "attestationObject"),
        ["bytes"] = OfBytes.In("clientDataJSON", "attestationObject"),
        ["CBOR"] = OfCbor.In("attestationObject"),
    };

    [Theory]
    [InlineData("JSON", PasskeyAlgorithm.ES256)]
    [InlineData("base64", PasskeyAlgorithm.ES256)]
    [InlineData("bytes", PasskeyAlgorithm.ES256)]
    [InlineData("bytes", PasskeyAlgorithm.RS256)]
    [InlineData("bytes", PasskeyAlgorithm.EdDSA)]
    [InlineData("authenticator data", PasskeyAlgorithm.ES256)]
    public async Task No_change_to_signed_bytes_signs_in(string level, PasskeyAlgorithm algorithm)
    {
        var api = (await TestServer.SharedAsync()).Api;
        var ada = await Person.RegisteredAsync(api, change: b => b with { Algorithm = algorithm });

        await CheckAsync(
            s_toSignIn[level], api, Login, async () => await ada.PrepareLoginAsync(), "clientDataJSON", "authenticatorData", "signature");
    }

    [Theory]
    [InlineData("JSON")]
    [InlineData("base64")]
    [InlineData("bytes")]
    [InlineData("CBOR")]
    public async Task No_change_to_a_registration_fails_the_server(string level)
    {
        var api = (await TestServer.SharedAsync()).Api;

        await CheckAsync(s_toRegistration[level], api, Register, async () => await new Person(api).PrepareRegistrationAsync());
    }

    [Fact]
    public async Task No_change_to_what_a_statement_signs_is_attested()
    {
        var root = TestAuthority.Root();
        var attested = new AuthenticatorBehavior { AttestationChain = [root.Attestation()] };
        await using var server = await TestServer.StartAsync(
            Store.Sqlite, ("attestation", "required"), ("attestation_roots", root.ExportCertificatePem()));

        await CheckAsync(
            Gen.OneOf(s_toRegistration["bytes"], s_toRegistration["CBOR"]),
            server.Api,
            Register,
            async () => await new Person(server.Api).PrepareRegistrationAsync(change: _ => attested),
            "clientDataJSON",
            "attestationObject");
    }

    [Theory]
    [InlineData(PasskeyAlgorithm.ES256)]
    [InlineData(PasskeyAlgorithm.EdDSA)]
    public async Task Whatever_an_authenticator_registers_can_be_asked_to_sign_in(PasskeyAlgorithm algorithm)
    {
        var api = (await TestServer.SharedAsync()).Api;
        HashSet<int> statuses = [];
        foreach (var change in Gen.OneOf(OfAuthenticatorData, OfPublicKey).Seeded(s_rounds))
        {
            var ada = new Person(api);
            ada.Authenticator.Behavior = new() { Algorithm = algorithm };
            var made = await ada.PrepareRegistrationAsync(change: b => b with { EditAuthenticatorData = change.Apply });
            var answer = await SendAsync(api, Register, made, change.Name);
            statuses.Add(answer.Status);
            if (answer.Status == 201)
            {
                await SendAsync(api, Login, await ada.PrepareLoginAsync(), change.Name);
            }
        }

        Assert.Equal([201, 400], statuses.Order());
    }

    [Fact]
    public async Task Whatever_an_authenticator_signs_gets_an_answer()
    {
        var api = (await TestServer.SharedAsync()).Api;
        var ada = await Person.RegisteredAsync(api, change: b => b with { BackupEligible = true });
        HashSet<int> statuses = [];
        foreach (var change in OfAuthenticatorData.Seeded(s_rounds))
        {
            var request = await ada.PrepareLoginAsync(change: b => b with { EditAuthenticatorData = change.Apply });
            statuses.Add((await SendAsync(api, Login, request, change.Name)).Status);
        }

        Assert.Superset(new HashSet<int> { 200, 400 }, statuses);
    }

    /// <param name="signedFields">The request may succeed only if these still hold the same bytes.</param>
    private static async Task CheckAsync(
        Gen<Mutation<string>> changes, ApiClient api, string route, Func<Task<object>> prepare, params string[] signedFields)
    {
        var valid = Wire.Json(await prepare()).ToJsonString();
        var refusals = 0;
        foreach (var change in changes.Seeded(s_rounds))
        {
            var sent = change.Apply(valid);
            if ((await SendAsync(api, route, sent, change.Name)).Code is not null)
            {
                refusals++;
                continue;
            }

            Assert.All(signedFields, field => Assert.True(BytesOf(valid, field) == BytesOf(sent, field), $"It passed with: {change.Name}"));
            valid = Wire.Json(await prepare()).ToJsonString();
        }

        // So the refusals were for the changes, and spent nothing.
        Assert.Null((await api.PostAsync(route, valid)).Code);
        Assert.InRange(refusals, s_rounds / 4, s_rounds);
    }

    private static async Task<Answer> SendAsync(ApiClient api, string route, object body, string change)
    {
        var answer = await api.PostAsync(route, body).WaitAsync(TimeSpan.FromMinutes(1));
        Assert.True(answer is { Status: 200 or 201 } or { Status: < 500, Code: not null }, $"{change}: {answer.Status} {answer.Body}");
        return answer;
    }

    // Not the server's decoder, which is under test.
    private static string BytesOf(string request, string field)
    {
        using var json = JsonDocument.Parse(request);
        var text = json.RootElement.GetProperty("credential").GetProperty("response").GetProperty(field).GetString()!;
        var digits = string.Concat(text.Where(c => c is not ('=' or '%') && !char.IsWhiteSpace(c))).Replace('-', '+').Replace('_', '/');
        return Convert.ToHexString(Convert.FromBase64String(digits.PadRight((digits.Length + 3) / 4 * 4, '=')));
    }
}
