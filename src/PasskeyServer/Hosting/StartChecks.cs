using PasskeyServer.Hosting.Realms;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Storage;

namespace PasskeyServer.Hosting;

/// <summary>What is checked once the database is ready, and before the server listens.</summary>
internal sealed partial class StartChecks(
    Database database, LiveSettings settings, TimeProvider clock, ILogger<StartChecks> log, DatabaseClaim? claim = null) : IHostedService
{
    public async Task StartAsync(CancellationToken cancellationToken)
    {
        if (settings.CurrentValue.Hosting.Certificate?.Leaf.NotAfter.ToUniversalTime() is { } expiry && expiry < clock.GetUtcNow())
        {
            LogExpired(expiry);
        }

        await (claim?.StakeAsync() ?? Task.CompletedTask);
        await new RelyingPartyGuard(database, settings.CurrentValue.WebAuthn.RpId).EnforceAsync();
    }

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    [LoggerMessage(LogLevel.Warning, "The certificate in tls_cert expired at {Expiry:u}, so browsers will refuse it. Replace it.")]
    private partial void LogExpired(DateTime expiry);
}
