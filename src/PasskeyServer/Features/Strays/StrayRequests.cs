using Microsoft.AspNetCore.Http.Extensions;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.Pages;
using PasskeyServer.Platform.Http;

namespace PasskeyServer.Features.Strays;

/// <summary>Answers a person who has opened an address that no route has. Programs keep their problem document.</summary>
internal static class StrayRequests
{
    private static readonly PathString[] s_forPrograms = ["/v1", "/auth", "/oauth", "/.well-known", "/health", "/openapi"];

    private static readonly ServerPage s_notFound =
        ServerPage.Message(StatusCodes.Status404NotFound, "notFound.title", "notFound.text", new PageLink("backToSignIn", "/"));

    /// <summary>Comes after routing.</summary>
    public static void UseStrayRequests(this IApplicationBuilder app) =>
        app.Use((context, next) => AnswerTo(context)?.ExecuteAsync(context) ?? next(context));

    private static IResult? AnswerTo(HttpContext context)
    {
        var (request, unknown) = (context.Request, context.GetEndpoint() is null);
        if (!(unknown || request.Path == "/") || !IsForPage(request))
        {
            return null;
        }

        // A mail filter has escaped the link's #. Nothing but the token goes into the new address.
        if (AccountLink.Read(request.GetEncodedPathAndQuery()) is { } link)
        {
            context.Response.Headers.CacheControl = "no-store";
            context.Response.Headers["Referrer-Policy"] = "no-referrer";
            return Results.Redirect($"/{link.Fragment}");
        }

        // For the request log.
        context.Features.Set(unknown ? Errors.NotFound : null);
        return unknown ? s_notFound : null;
    }

    private static bool IsForPage(HttpRequest request) =>
        (HttpMethods.IsGet(request.Method) || HttpMethods.IsHead(request.Method))
        && !s_forPrograms.Any(request.Path.StartsWithSegments)
        && !request.Headers.Accept.ToString().Contains("json", StringComparison.OrdinalIgnoreCase);
}
