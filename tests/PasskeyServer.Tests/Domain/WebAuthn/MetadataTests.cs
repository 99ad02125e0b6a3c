using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using PasskeyServer.Domain.WebAuthn;
using PasskeyServer.Platform.Http;
using static PasskeyServer.Contracts.ErrorCodes;
using static PasskeyServer.Tests.Domain.WebAuthn.TestAuthority;

namespace PasskeyServer.Tests.Domain.WebAuthn;

public sealed class MetadataTests : IDisposable
{
    private static readonly Guid s_model = Guid.NewGuid();
    private static readonly X509Certificate2 s_vendor = Root("Vendor");
    private static readonly X509Certificate2 s_leaf = s_vendor.Attestation();
    private static readonly X509Certificate2 s_blobRoot = Root("Metadata");
    private static readonly X509Certificate2 s_blobIssuer = s_blobRoot.Intermediate();
    private static readonly X509Certificate2[] s_signers = [s_blobIssuer.Signer(FidoAlliance.SignerName), s_blobIssuer];
    private static readonly object s_certified = Entry(s_model, s_vendor, "FIDO_CERTIFIED_L1", "A_STATUS_OF_THE_FUTURE");
    private static readonly object s_revoked = Entry(s_model, s_vendor, "REVOKED");

    private readonly Verifier _verifier = new();
    private readonly string _file = Path.GetTempFileName();
    private int _downloads;

    public MetadataTests() =>
        _verifier.Attestation = _verifier.Attestation with { Required = true, Metadata = new Uri(_file), MetadataRoots = [s_blobRoot] };

    [Fact]
    public async Task A_model_is_trusted_under_its_own_roots_and_no_others()
    {
        var other = Guid.NewGuid();
        Publish(1, s_certified, Entry(other, Root("Other vendor")), new { aaid = "4e4e#4005" });

        Assert.True((await Register()).Accepted().Attested);
        (await Register(other)).Refused(AttestationRejected, "trusted root");
        (await Register(Guid.NewGuid())).Refused(AttestationRejected, "trusted root");
    }

    [Theory]
    [InlineData("REVOKED")]
    [InlineData("ATTESTATION_KEY_COMPROMISE")]
    [InlineData("USER_VERIFICATION_BYPASS")]
    [InlineData("USER_KEY_REMOTE_COMPROMISE")]
    [InlineData("USER_KEY_PHYSICAL_COMPROMISE")]
    public async Task A_revoked_model_is_refused_even_under_a_configured_root(string status)
    {
        _verifier.Attestation = _verifier.Attestation with { Roots = [s_vendor] };
        Publish(1, Entry(s_model, s_vendor, "FIDO_CERTIFIED", status, "UPDATE_AVAILABLE"));

        (await Register()).Refused(AttestationRejected, status);
    }

    [Fact]
    public async Task A_key_with_no_aaguid_is_found_by_its_attestation_key()
    {
#pragma warning disable CA5350 // The metadata's format prescribes SHA-1 for this name.
        var keyId = Convert.ToHexStringLower(SHA1.HashData(s_leaf.PublicKey.EncodedKeyValue.RawData));
#pragma warning restore CA5350
        Publish(1, new
        {
            attestationCertificateKeyIdentifiers = new[] { keyId },
            metadataStatement = new { attestationRootCertificates = new[] { Der(s_vendor) } },
        });

        (await Register(Guid.Empty)).Accepted();
    }

    [Fact]
    public async Task A_blob_whose_payload_was_changed_is_not_loaded()
    {
        var (signed, wanted) = (Blob(s_signers, 1, s_revoked).Split('.'), Blob(s_signers, 1, s_certified).Split('.'));

        await AssertNotLoaded($"{signed[0]}.{wanted[1]}.{signed[2]}", "signature");
        await AssertNotLoaded($"{Part(new { alg = "none", x5c = s_signers.Select(Der) })}.{wanted[1]}.", "signature");
    }

    [Fact]
    public async Task A_blob_from_another_root_or_another_customer_of_the_root_is_not_loaded()
    {
        var ownRoot = Root("Metadata");

        await AssertNotLoaded(Blob([ownRoot.Signer(FidoAlliance.SignerName), ownRoot], 1, s_certified), "trusted root");
        await AssertNotLoaded(Blob([s_blobIssuer.Signer("shop.example"), s_blobIssuer], 1, s_certified), "signer is not");
    }

    [Fact]
    public async Task A_blob_loads_whose_chain_goes_on_past_the_trusted_root_to_an_older_one()
    {
        File.WriteAllText(_file, Blob([.. s_signers, Root("Older").CrossSign(s_blobRoot)], 1, s_certified));

        (await Register()).Accepted();
    }

    [Fact]
    public async Task A_blob_loads_as_a_windows_editor_saves_it()
    {
        File.WriteAllText(_file, Blob(s_signers, 1, s_certified).ReplaceLineEndings("\r\n"), System.Text.Encoding.UTF8);

        (await Register()).Accepted();
    }

    [Fact]
    public async Task By_default_only_the_root_of_the_fido_alliance_is_trusted()
    {
        _verifier.Attestation = _verifier.Attestation with { MetadataRoots = [], Roots = [s_blobRoot] };

        await AssertNotLoaded(Blob(s_signers, 1, s_certified), "trusted root");
        Assert.Equal(
            "4FA3126D8D3A11D1C4855A4F807CBAD6CF919D3A5A88B03BEA2C6372D93C40C9",
            FidoAlliance.Root.GetCertHashString(HashAlgorithmName.SHA256));
    }

    [Fact]
    public async Task A_private_blob_is_trusted_by_listing_its_signer()
    {
        using var key = RSA.Create(2048);
        using var signer = new CertificateRequest("CN=Our own list", key, HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1)
            .CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        _verifier.Attestation = _verifier.Attestation with { MetadataRoots = [signer] };
        File.WriteAllText(_file, Blob([signer], 1, s_certified, new { icon = new string('A', 1_000_000) }));

        (await Register()).Accepted();
    }

    [Theory]
    [InlineData("")]
    [InlineData("<html>Too many requests. Wait. Thanks</html>")]
    [InlineData("e30.e30.e30")]
    [InlineData("W10.e30.e30")]
    [InlineData("eyJ4NWMiOlsiQUFBQSJdfQ.e30.e30")]
    public Task Something_else_is_not_taken_for_a_blob(string text) => AssertNotLoaded(text, "not a metadata BLOB");

    [Fact]
    public async Task A_download_is_shared_kept_for_a_day_and_then_refreshed()
    {
        await using var host = await ServeAsync();
        Publish(1, s_certified);

        Assert.All(await Task.WhenAll(Enumerable.Range(0, 8).Select(_ => Task.Run(() => Register()))), outcome => outcome.Accepted());
        Publish(2, s_revoked);
        _verifier.Clock.Advance(TimeSpan.FromHours(23));
        (await Register()).Accepted();
        Assert.Equal(1, _downloads);

        _verifier.Clock.Advance(TimeSpan.FromHours(1));
        (await Register()).Refused(AttestationRejected, "REVOKED");
    }

    [Fact]
    public async Task The_last_good_blob_outlasts_an_outage_and_an_older_edition()
    {
        await using var host = await ServeAsync();
        Publish(2, s_revoked);
        (await Register()).Refused(AttestationRejected, "REVOKED");

        File.Delete(_file);
        _verifier.Clock.Advance(TimeSpan.FromDays(1));
        (await Register()).Refused(AttestationRejected, "REVOKED");

        Publish(1, s_certified);
        _verifier.Clock.Advance(TimeSpan.FromDays(1));
        (await Register()).Refused(AttestationRejected, "REVOKED");
        Assert.Equal(3, _downloads);
    }

    [Fact]
    public async Task Until_a_blob_loads_registration_is_unavailable_and_the_source_is_asked_once_a_minute()
    {
        await using var host = await ServeAsync();
        _verifier.Attestation = _verifier.Attestation with { Roots = [s_vendor] };
        (await Register()).Refused(Unavailable, "metadata");

        Publish(1, s_certified);
        (await Register()).Refused(Unavailable);
        _verifier.Clock.Advance(TimeSpan.FromMinutes(1));

        (await Register()).Accepted();
        Assert.Equal(2, _downloads);
    }

    [Fact]
    public async Task A_change_of_the_roots_drops_the_blob_that_they_vouched_for()
    {
        Publish(1, s_certified);
        (await Register()).Accepted();

        _verifier.Attestation = _verifier.Attestation with { MetadataRoots = [Root()] };

        (await Register()).Refused(Unavailable);
    }

    [Fact]
    public async Task Nothing_is_fetched_unless_attestation_is_required()
    {
        await using var host = await ServeAsync();
        _verifier.Attestation = _verifier.Attestation with { Required = false };

        (await Register()).Accepted();

        Assert.Equal(0, _downloads);
    }

    public void Dispose()
    {
        _verifier.Dispose();
        File.Delete(_file);
    }

    private void Publish(int number, params object[] entries) => File.WriteAllText(_file, Blob(s_signers, number, entries));

    private Task<Outcome<NewCredential>> Register(Guid? model = null) =>
        _verifier.RegisterAsync(b => b with { Aaguid = model ?? s_model, AttestationChain = [s_leaf] });

    private async Task AssertNotLoaded(string blob, string cause)
    {
        File.WriteAllText(_file, blob);
        var file = await MetadataSource.ReadAsync(new Uri(_file), _verifier.Clock.GetUtcNow());
        var fault = Assert.Throws<InvalidDataException>(
            () => MetadataSource.Verify(file, _verifier.Attestation, _verifier.Clock.GetUtcNow()));
        Assert.Contains(cause, fault.Message);
    }

    /// <summary>Serves the file on loopback, and points the verifier at it.</summary>
    private async Task<WebApplication> ServeAsync()
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        var host = builder.Build();
        host.Run(context =>
        {
            Interlocked.Increment(ref _downloads);
            context.Response.StatusCode = File.Exists(_file) ? 200 : 503;
            return context.Response.WriteAsync(File.Exists(_file) ? File.ReadAllText(_file) : "");
        });
        await host.StartAsync();
        _verifier.Attestation = _verifier.Attestation with { Metadata = new Uri(host.Urls.Single()) };
        return host;
    }
}
