using Microsoft.Extensions.Options;
using PasskeyServer.Platform.Settings;

namespace PasskeyServer.Domain.Deliveries;

internal static class DeliveryServices
{
    public static IServiceCollection AddDeliveries(this IServiceCollection services) => services
        .AddSingleton<Dialer>()
        .AddSingleton(provider => new Courier(
            provider.GetRequiredService<Dialer>(),
            () => OutboundPolicy.Of(provider.GetRequiredService<IOptionsMonitor<ServerSettings>>().CurrentValue),
            provider.GetRequiredService<TimeProvider>()))
        .AddSingleton<DeliveryMetrics>()
        .AddSingleton<Dispatcher>()
        .AddHostedService(provider => provider.GetRequiredService<Dispatcher>());
}
