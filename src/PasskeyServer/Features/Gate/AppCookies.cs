using System.Text;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Net.Http.Headers;
using PasskeyServer.Domain.Sessions;

namespace PasskeyServer.Features.Gate;

/// <summary>Gives a proxy that cannot edit a header the visitor's cookies without ours, to send to the app in their place.</summary>
internal static class AppCookies
{
    // No script can set a header that begins with Sec-, so none can have HttpOnly cookies read out to it.
    private const string AskingHeader = "Sec-Gate-Cookies";

    // Latin-1 gives back the bytes that came.
    public static IServiceCollection AddAppCookies(this IServiceCollection services) => services.Configure<KestrelServerOptions>(kestrel =>
        kestrel.ResponseHeaderEncodingSelector = name => name == HeaderNames.Cookie ? Encoding.Latin1 : null);

    public static void HandBackIfAsked(HttpRequest request, IHeaderDictionary answer)
    {
        if (request.Headers.ContainsKey(AskingHeader))
        {
            answer.Cookie = string.Join("; ", request.Headers.Cookie
                .SelectMany(header => header!.Split(';').Select(cookie => cookie.Trim(' ', '\t')))
                .Where(cookie => cookie is not "" && !SessionCookie.IsOurs(cookie.Split('=')[0]))
                .Where(cookie => !cookie.Any(c => c is < ' ' or '\x7F')));
        }
    }
}
