using System.Security.Cryptography.X509Certificates;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using PasskeyServer.Storage;
using PasskeyServer.TestSupport;
using static PasskeyServer.Tests.Domain.WebAuthn.TestAuthority;

namespace PasskeyServer.Tests.Domain.WebAuthn;

/// <summary>A restarted server stands for any other instance: all that they have in common is the database.</summary>
public sealed class SharedMetadataTests : IAsyncLifetime
{
    private static readonly Guid s_model = Guid.NewGuid();
    private static readonly X509Certificate2 s_vendor = Root("Vendor");
    private static readonly X509Certificate2 s_signer = Root("Metadata");

    private WebApplication _service = null!;
    private string? _blob = Blob([s_signer], 2, Entry(s_model, s_vendor));
    private string _retryAfter = "7200";
    private int _downloads;

    [Theory]
    [BothStores]
    public async Task One_download_serves_every_start_and_doctor_and_outlasts_a_429(Store store)
    {
        await using var server = await StartAsync(store);
        Assert.Equal(201, await RegisterAsync(server));
        _blob = null;

        await server.RestartAsync();
        Assert.Equal(201, await RegisterAsync(server));
        Assert.Matches("ok +attestation", (await server.RunAsync("doctor")).Output);
        Assert.Equal(1, _downloads);

        server.Clock.Advance(TimeSpan.FromDays(1));
        await server.RestartAsync();
        Assert.Equal(201, await RegisterAsync(server));
        Assert.Matches("warn +attestation .*429", (await server.RunAsync("doctor")).Output);
        Assert.Equal(2, _downloads);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Nobody_asks_again_before_the_time_in_Retry_After(bool asDate)
    {
        await using var server = await StartAsync(Store.Sqlite);
        (var blob, _blob) = (_blob, null);
        _retryAfter = asDate ? $"{server.Clock.GetUtcNow().AddHours(2):R}" : "7200";
        Assert.Equal(503, await RegisterAsync(server));

        _blob = blob;
        server.Clock.Advance(TimeSpan.FromMinutes(119));
        Assert.Equal(503, await RegisterAsync(server));
        await server.RestartAsync();
        Assert.Equal(503, await RegisterAsync(server));
        Assert.Matches("fail +attestation .*429", (await server.RunAsync("doctor")).Output);
        Assert.Equal(1, _downloads);

        server.Clock.Advance(TimeSpan.FromMinutes(1));
        Assert.Equal(201, await RegisterAsync(server));
    }

    [Fact]
    public async Task A_restart_does_not_let_an_older_edition_back_in()
    {
        await using var server = await StartAsync(Store.Sqlite);
        _blob = Blob([s_signer], 3, Entry(s_model, s_vendor, "REVOKED"));
        var refused = await RegisterAsync(server);

        _blob = Blob([s_signer], 2, Entry(s_model, s_vendor));
        server.Clock.Advance(TimeSpan.FromDays(1));
        await server.RestartAsync();

        Assert.InRange(refused, 400, 499);
        Assert.Equal((refused, 2), (await RegisterAsync(server), _downloads));
    }

    [Fact]
    public async Task A_kept_copy_counts_only_while_its_signature_holds()
    {
        await using var server = await StartAsync(Store.Sqlite);
        Assert.Equal(201, await RegisterAsync(server));
        var (signed, forged) = (_blob!.Split('.')[1], Blob([s_signer], 9, Entry(s_model, s_vendor)).Split('.')[1]);
        await using (var connection = await server.Database.ConnectAsync(TestContext.Current.CancellationToken))
        {
            var forgery = $"UPDATE facts SET value = replace(value, '{signed}', '{forged}')";
            await connection.ScalarAsync(forgery, TestContext.Current.CancellationToken);
        }

        _blob = null;
        await server.RestartAsync();

        Assert.Equal((503, 2), (await RegisterAsync(server), _downloads));
    }

    public async ValueTask InitializeAsync()
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        _service = builder.Build();
        _service.Run(context =>
        {
            Interlocked.Increment(ref _downloads);
            (context.Response.StatusCode, context.Response.Headers.RetryAfter) = (_blob is null ? 429 : 200, _retryAfter);
            return context.Response.WriteAsync(_blob ?? "Too many requests");
        });
        await _service.StartAsync();
    }

    public ValueTask DisposeAsync() => _service.DisposeAsync();

    private static async Task<int> RegisterAsync(TestServer server)
    {
        var person = new Person(server.Api);
        person.Authenticator.Behavior = new() { Aaguid = s_model, AttestationChain = [s_vendor.Attestation()] };
        return (await person.RegisterAsync()).Status;
    }

    private Task<TestServer> StartAsync(Store store) => TestServer.StartAsync(
        store, ("attestation", "required"), ("fido_mds", _service.Urls.Single()), ("fido_mds_roots", s_signer.ExportCertificatePem()));
}
