using System.Text;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Net.Http.Headers;

namespace PasskeyServer.Platform.Http;

/// <summary>Tolerates what sibling sites, apps and monitors send, which the person behind a request cannot help.</summary>
internal static class ForeignInput
{
    public const int MaxHeaderBytes = 96 * 1024;

    private static readonly UTF8Encoding s_lenientUtf8 = new(encoderShouldEmitUTF8Identifier: false, throwOnInvalidBytes: false);

    public static void AddForeignInput(this IServiceCollection services) => services.Configure<KestrelServerOptions>(kestrel =>
    {
        // Any site under the domain can put any bytes, and many, into Cookie. HTTP/2 sends each cookie as a header of its own.
        kestrel.RequestHeaderEncodingSelector = name =>
            name.Equals(HeaderNames.Cookie, StringComparison.OrdinalIgnoreCase) ? Encoding.Latin1 : s_lenientUtf8;
        kestrel.Limits.MaxRequestHeadersTotalSize = kestrel.Limits.Http2.MaxRequestHeaderFieldSize = MaxHeaderBytes;
        kestrel.Limits.MaxRequestHeaderCount = 300;

        // A sign-out carries an ID token in its query, beside the app's own state and return URL.
        kestrel.Limits.MaxRequestLineSize = 32 * 1024;
    });

    /// <summary>Every cookie of that name. The framework keeps one only, and another site or installation may have set that one.</summary>
    public static IEnumerable<string> CookiesNamed(this HttpRequest request, string name)
    {
        var start = name + "=";

        // Trimming any other white space would let a padded name, which no browser guards, pass for a __Host- one.
        return request.Headers.Cookie.SelectMany(header => header!.Split(';')).Select(cookie => cookie.Trim(' ', '\t'))
            .Where(cookie => cookie.StartsWith(start, StringComparison.Ordinal))
            .Select(cookie => cookie[start.Length..]);
    }

    /// <summary>Routes a HEAD as a GET, whose body Kestrel then leaves out; and the OPTIONS with which HAProxy checks health.</summary>
    public static Task RouteProbesAsGetAsync(HttpContext context, RequestDelegate next)
    {
        var request = context.Request;
        var isHealthCheck = HttpMethods.IsOptions(request.Method)
            && (request.Path == "/" || request.Path.StartsWithSegments("/health"));
        return isHealthCheck || HttpMethods.IsHead(request.Method) ? RunAsGetAsync(context, next) : next(context);
    }

    /// <summary>
    /// An issuer that was pasted with a final slash doubles the first slash of every path. Other routes are left alone, so that a
    /// proxy's rule for a path such as <c>/v1/admin</c> cannot be passed this way.
    /// </summary>
    public static Task MergeLeadingSlashesAsync(HttpContext context, RequestDelegate next)
    {
        if (context.Request.Path.Value is ['/', '/', ..] doubled
            && new PathString($"/{doubled.TrimStart('/')}") is var path
            && (path.StartsWithSegments("/.well-known") || path.StartsWithSegments("/oauth")))
        {
            context.Request.Path = path;
        }

        return next(context);
    }

    public static async Task RunAsGetAsync(HttpContext context, RequestDelegate next)
    {
        var method = context.Request.Method;
        context.Request.Method = HttpMethods.Get;
        try
        {
            await next(context);
        }
        finally
        {
            context.Request.Method = method;
        }
    }
}
