using Microsoft.AspNetCore.Authentication.Cookies;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.Sessions;
using PasskeyServer.Platform.Http;

namespace PasskeyServer.Features.CruxRoutes;

/// <summary>Carries a sealed ceremony from its start route to its finish route, which is where crux-passkey's clients expect it.</summary>
internal sealed record CeremonyCookie(string Name, string StartRoute)
{
    public static readonly CeremonyCookie Register = new("crux-passkey.register", "/auth/register_start");
    public static readonly CeremonyCookie Login = new("crux-passkey.login", "/auth/login_start");

    // A long name in a non-Latin script seals to more than one cookie holds.
    private static readonly ChunkingCookieManager s_chunks = new();

    public void Set(HttpContext context, string ceremony, Call call) => s_chunks.AppendResponseCookie(context, Name, ceremony, new()
    {
        Path = "/auth",
        HttpOnly = true,
        SameSite = SameSiteMode.Strict,
        Secure = SessionCookie.IsSecure(call.Settings),
        MaxAge = call.Settings.WebAuthn.CeremonyTtl,
    });

    public Outcome<string> Read(HttpContext context) => s_chunks.GetRequestCookie(context, Name) is { Length: > 0 } ceremony
        ? ceremony
        : new ApiError(ErrorCodes.CeremonyInvalid, $"The cookie {Name} is missing or has expired. Call {StartRoute} first.");
}
