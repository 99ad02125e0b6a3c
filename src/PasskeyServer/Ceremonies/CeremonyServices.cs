using PasskeyServer.Login;
using PasskeyServer.Registration;

namespace PasskeyServer.Ceremonies;

internal static class CeremonyServices
{
    public static IServiceCollection AddCeremonies(this IServiceCollection services) => services
        .AddSingleton<CeremonySeal>()
        .AddSingleton<Decoys>()
        .AddSingleton<PasskeyCheck>()
        .AddSingleton<PasskeyMaker>()
        .AddSingleton<RegistrationChallenges>()
        .AddSingleton<Registrations>()
        .AddSingleton<Logins>();
}
