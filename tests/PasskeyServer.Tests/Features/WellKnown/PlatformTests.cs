using System.Text.Json;
using System.Text.Json.Nodes;
using PasskeyServer.Contracts;
using PasskeyServer.Tests.Domain.WebAuthn;
using PasskeyServer.TestSupport;
using static PasskeyServer.Contracts.ErrorCodes;

namespace PasskeyServer.Tests.Features.WellKnown;

/// <summary>Mobile apps and related sites, against a server whose page is on a subdomain of its RP ID.</summary>
public sealed class PlatformTests : IAsyncLifetime
{
    private const string Release = "FB:EF:BE:FF:FF:FF:00:01:02:03:04:05:06:07:08:09:0A:0B:0C:0D:0E:0F:10:11:12:13:14:15:16:17:18:19";
    private const string ReleaseOrigin = "android:apk-key-hash:----____AAECAwQFBgcICQoLDA0ODxAREhMUFRYXGBk";
    private const string Debug = "00:00:00:00:00:00:00:00:00:00:00:00:00:00:00:00:00:00:00:00:00:00:00:00:00:00:00:00:00:00:00:01";

    private TestServer _server = null!;

    private ApiClient Api => _server.Api;

    public async ValueTask InitializeAsync() => _server = await TestServer.StartAsync(
        Store.Sqlite,
        ("registration", "open"),
        ("rp_id", "example.org"),
        ("public_url", "https://login.example.org"),
        ("origins", "https://shop.example"),
        ("apple_apps", "ABCDE12345.org.example.app"),
        ("android_apps", $"org.example.app=SHA256:{Release}, org.example.app=SHA256:{Debug}"));

    public ValueTask DisposeAsync() => _server.DisposeAsync();

    [Fact]
    public async Task The_four_well_known_files_come_from_the_settings()
    {
        await AssertFile("webauthn", """{"origins":["https://shop.example","https://login.example.org"]}""");
        await AssertFile("passkey-endpoints", """{"enroll":"https://login.example.org/","manage":"https://login.example.org/"}""");
        await AssertFile("apple-app-site-association", """{"webcredentials":{"apps":["ABCDE12345.org.example.app"]}}""");
        await AssertFile("assetlinks.json", $$$"""
            [{"relation":["delegate_permission/common.handle_all_urls","delegate_permission/common.get_login_creds"],
              "target":{"namespace":"android_app","package_name":"org.example.app",
                "sha256_cert_fingerprints":["{{{Release}}}","{{{Debug}}}"]}}]
            """);

        _server.Change(("apple_apps", null), ("android_apps", null));

        Assert.Contains("apple_apps", (await Api.GetAsync("/.well-known/apple-app-site-association")).IsRefused(404, NotFound));
        Assert.Contains("android_apps", (await Api.GetAsync("/.well-known/assetlinks.json")).IsRefused(404, NotFound));
    }

    [Fact]
    public async Task A_passkey_made_on_the_site_signs_in_at_a_related_origin()
    {
        var ada = new Person(Api, origin: "https://login.example.org");
        (await ada.RegisterAsync()).Is(201);

        (await ada.LogInAsync(change: b => b with { Origin = "https://shop.example" })).Is(200);
    }

    [Fact]
    public async Task An_apple_app_registers_signs_in_and_refreshes_with_no_cookie()
    {
        var ada = new Person(Api, origin: "https://example.org");
        ada.Authenticator.Behavior = new() { BackupEligible = true, BackedUp = true, SignCount = 0, EditClientData = WithoutCrossOrigin };

        var (ceremony, made, _, _) = await ada.PrepareRegistrationAsync();
        var attestation = new
        {
            clientDataJSON = Wire.Padded(made.Response.ClientDataJson),
            attestationObject = Wire.Padded(made.Response.AttestationObject),
        };
        var credential = new { id = Wire.Padded(made.Id), response = attestation };
        (await Api.PostAsync("/v1/register/verify", new { ceremony, credential })).Is(201);

        (ceremony, var used, _) = await ada.PrepareLoginAsync(new());
        var assertion = new
        {
            clientDataJSON = Wire.Padded(used.Response.ClientDataJson),
            authenticatorData = Wire.Padded(used.Response.AuthenticatorData),
            signature = Wire.Padded(used.Response.Signature),
            userHandle = Wire.Padded(used.Response.UserHandle),
        };
        var body = JsonSerializer.Serialize(new { ceremony, credential = new { id = Wire.Padded(used.Id), response = assertion } });

        // Foundation's JSON encoders escape every slash.
        await AssertTokenSession(await Api.PostAsync("/v1/login/verify", body.Replace("/", "\\/")));
    }

    [Fact]
    public async Task The_origin_of_apple_apps_counts_only_while_one_is_configured_and_never_for_CORS()
    {
        var answer = await Api.With("Origin", "https://example.org").GetAsync("/.well-known/webauthn");
        Assert.Null(answer.Header("Access-Control-Allow-Origin"));

        _server.Change(("apple_apps", null));

        (await new Person(Api, origin: "https://example.org").RegisterAsync()).IsRefused(400, OriginNotAllowed);
    }

    [Fact]
    public async Task An_android_app_registers_signs_in_and_refreshes_with_no_cookie()
    {
        var ada = new Person(Api, origin: ReleaseOrigin);
        ada.Authenticator.Behavior = new()
        {
            BackupEligible = true,
            BackedUp = true,
            SignCount = 0,
            Transports = ["internal", "hybrid"],
            EditClientData = json => WithoutCrossOrigin(json).Replace("}", ",\"androidPackageName\":\"org.example.app\"}"),
        };

        var prepared = await ada.PrepareRegistrationAsync();
        var registration = AsCredentialManagerGivesIt(prepared, """{"credProps":{"rk":true}}""");
        var response = registration["credential"]!["response"]!;
        response["authenticatorData"] = Bytes.Encode(Wire.AuthenticatorDataOf(prepared.Credential));
        (response["publicKeyAlgorithm"], response["publicKey"]) = (-7, "MFkwEwYHKoZIzj0CAQ");
        (await Api.PostAsync("/v1/register/verify", registration)).Is(201);

        var login = AsCredentialManagerGivesIt(await ada.PrepareLoginAsync(new()), "{}");
        await AssertTokenSession(await Api.PostAsync("/v1/login/verify", login));
    }

    [Fact]
    public async Task An_android_origin_must_be_exactly_that_of_a_configured_certificate()
    {
        var ada = new Person(Api, origin: ReleaseOrigin);
        (await ada.RegisterAsync()).Is(201);
        string[] others =
        [
            ReleaseOrigin.ToLowerInvariant(), $"{ReleaseOrigin}=", ReleaseOrigin[..^1], ReleaseOrigin.Replace("----____", "++++////"),
            $"android:apk-key-hash:{Bytes.Encode(new byte[32])}", "android:apk-key-hash:",
        ];

        foreach (var origin in others)
        {
            var answer = await ada.LogInAsync(change: b => b with { Origin = origin });
            Assert.Contains("android_apps", answer.IsRefused(400, OriginNotAllowed));
        }

        _server.Change(("android_apps", $"org.example.app=SHA256:{Debug}"));
        (await ada.LogInAsync()).IsRefused(400, OriginNotAllowed);
    }

    private static string WithoutCrossOrigin(string clientData) => clientData.Replace(",\"crossOrigin\":false", "");

    private static JsonNode AsCredentialManagerGivesIt(object request, string extensionResults)
    {
        var json = Wire.Json(request);
        json["credential"]!["authenticatorAttachment"] = "platform";
        json["credential"]!["clientExtensionResults"] = JsonNode.Parse(extensionResults);
        return json;
    }

    private async Task AssertFile(string name, string expected)
    {
        var answer = (await Api.GetAsync($"/.well-known/{name}")).Is(200);

        Assert.Equal("application/json", answer.ContentHeaders.ContentType?.MediaType);
        Assert.Equal(JsonNode.Parse(expected)!.ToJsonString(), answer.Json.ToJsonString());
    }

    private async Task AssertTokenSession(Answer signedIn)
    {
        var refreshed = await Api.PostAsync("/v1/session/refresh", new { signedIn.As<SignIn>().RefreshToken });

        (await Api.WithBearer(refreshed.As<Tokens>().AccessToken).GetAsync("/v1/me")).Is(200);
        Assert.Null(signedIn.Header("Set-Cookie") ?? refreshed.Header("Set-Cookie"));
    }
}
