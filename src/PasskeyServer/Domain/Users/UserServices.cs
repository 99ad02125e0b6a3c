using PasskeyServer.Domain.Groups;

namespace PasskeyServer.Domain.Users;

internal static class UserServices
{
    public static IServiceCollection AddUsers(this IServiceCollection services) => services
        .AddSingleton<UserEditor>()
        .AddSingleton<PasskeyList>()
        .AddSingleton<PasskeyNames>()
        .AddSingleton<UserClaims>()
        .AddSingleton<NameRekeying>();
}
