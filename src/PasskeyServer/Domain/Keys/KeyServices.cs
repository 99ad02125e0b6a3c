namespace PasskeyServer.Domain.Keys;

internal static class KeyServices
{
    public static IServiceCollection AddKeys(this IServiceCollection services) =>
        services.AddSingleton<KeyRing>().AddSingleton<KeyRotation>().AddSingleton<Stamps>().AddHostedService<KeyRefresher>();
}
