using Microsoft.Extensions.DependencyInjection.Extensions;

namespace PasskeyServer.Domain.WebAuthn;

internal static class WebAuthnServices
{
    public static IServiceCollection AddWebAuthn(this IServiceCollection services)
    {
        services.TryAddSingleton(TimeProvider.System);
        return services
            .AddHostedService<AlgorithmNotice>()
            .AddSingleton<CeremonyOptions>()
            .AddSingleton<MetadataCache>()
            .AddSingleton<AttestationPolicy>()
            .AddSingleton<RegistrationVerifier>();
    }
}
