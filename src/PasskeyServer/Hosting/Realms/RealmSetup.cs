using PasskeyServer.Platform.Settings;

namespace PasskeyServer.Hosting.Realms;

/// <summary>Puts the front before the server. Without <c>realms_dir</c>, none of this is there.</summary>
internal static class RealmSetup
{
    public static void AddRealms(this IServiceCollection services) => services
        .AddSingleton<RealmNews>()
        .AddSingleton<LiveRealms>()
        .AddHostedService<RealmWatcher>()
        .AddHostedService<RealmWaker>();

    /// <summary>The certificate of the realm that a handshake names. None leaves it to the server's own.</summary>
    public static async ValueTask<TlsCertificate?> CertificateForAsync(this LiveRealms realms, string serverName)
    {
        await realms.KnowsAsync(serverName);
        return realms.Table.TryFindByHost(serverName, out var realm) || realms.Table.TryFindByRpId(serverName, out realm)
            ? realm?.Settings.CurrentValue.Hosting.Certificate
            : null;
    }
}
