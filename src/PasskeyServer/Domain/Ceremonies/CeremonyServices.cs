namespace PasskeyServer.Domain.Ceremonies;

internal static class CeremonyServices
{
    public static IServiceCollection AddCeremonies(this IServiceCollection services) => services
        .AddSingleton<CeremonySeal>()
        .AddSingleton<Decoys>()
        .AddSingleton<PasskeyCheck>()
        .AddSingleton<PasskeyMaker>();
}
