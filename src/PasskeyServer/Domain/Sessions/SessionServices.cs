namespace PasskeyServer.Domain.Sessions;

internal static class SessionServices
{
    public static IServiceCollection AddSessions(this IServiceCollection services) => services
        .AddSingleton<SignedTokens>()
        .AddSingleton<HomeCookie>()
        .AddSingleton<ConsoleSessions>()
        .AddSingleton<ReplacedSessions>()
        .AddSingleton<SensitiveChanges>()
        .AddSingleton<SessionIssuer>()
        .AddSingleton<SessionAuthenticator>()
        .AddSingleton<SessionList>()
        .AddHostedService<CookieDomainGuard>();
}
