namespace PasskeyServer.Domain.WebAuthn;

/// <summary>Says at start why EdDSA is missing from the options, where it is.</summary>
internal sealed partial class AlgorithmNotice(ILogger<AlgorithmNotice> logger) : IHostedService
{
    public Task StartAsync(CancellationToken cancellationToken)
    {
        if (Algorithms.EdDsaFault is { } cause)
        {
            LogNoEdDsa(logger, cause);
        }

        return Task.CompletedTask;
    }

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    [LoggerMessage(LogLevel.Warning, "EdDSA passkeys are neither offered nor accepted, because libsodium does not load: {Cause}")]
    private static partial void LogNoEdDsa(ILogger logger, string cause);
}
