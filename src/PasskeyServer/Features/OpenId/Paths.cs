namespace PasskeyServer.Features.OpenId;

internal static class Paths
{
    public const string Discovery = "/.well-known/openid-configuration";
    public const string Metadata = "/.well-known/oauth-authorization-server";
    public const string WebFinger = "/.well-known/webfinger";
    public const string Keys = "/oauth/jwks";

    public const string Push = "/oauth/par";
    public const string Token = "/oauth/token";
    public const string UserInfo = "/oauth/userinfo";
    public const string Introspect = "/oauth/introspect";
    public const string Revoke = "/oauth/revoke";
    public const string DeviceRequest = "/oauth/device";

    public const string Authorize = "/oauth/authorize";
    public const string Consent = "/oauth/consent";
    public const string Logout = "/oauth/logout";
    public const string LogoutConfirmation = "/oauth/logout/confirm";
    public const string Device = "/device";

    /// <summary>These read no cookie, so any page may call them.</summary>
    public static readonly string[] ForApps =
        [Discovery, Metadata, WebFinger, Keys, Push, Token, UserInfo, Introspect, Revoke, DeviceRequest];

    /// <summary>These read the cookie, so no other page may.</summary>
    public static readonly string[] ForPeople = [Authorize, Consent, Logout, LogoutConfirmation, Device];
}
