using PasskeyServer.Storage;

namespace PasskeyServer.Domain.Apps;

internal static class AppServices
{
    public static IServiceCollection AddApps(this IServiceCollection services) => services
        .AddSingleton<AppStore>()
        .AddSingleton<GrantStore>()
        .AddSingleton<WaitingStore>()
        .AddSingleton<AppDirectory>();
}
