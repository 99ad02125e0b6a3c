using PasskeyServer.Core.Auth;

namespace PasskeyServer.AdminConsole;

internal static class Api
{
    /// <summary>On the page's own origin, the only one from which the console's cookie counts.</summary>
    public static Server Server { get; } = new("/v1/admin", SessionMode.Cookie);
}
