namespace PasskeyServer.Domain.Deliveries;

internal static class DeliveryServices
{
    public static IServiceCollection AddDeliveries(this IServiceCollection services) => services
        .AddSingleton<Dialer>()
        .AddSingleton<Courier>()
        .AddSingleton<DeliveryMetrics>()
        .AddSingleton<Dispatcher>()
        .AddHostedService(provider => provider.GetRequiredService<Dispatcher>());
}
