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
        app.Use((context, next) => context.GetEndpoint() is null && IsForPage(context.Request) ? AnswerAsync(context) : next(context));

    private static Task AnswerAsync(HttpContext context)
    {
        // For the request log.
        context.Features.Set(Errors.NotFound);
        return s_notFound.ExecuteAsync(context);
    }

    private static bool IsForPage(HttpRequest request) =>
        (HttpMethods.IsGet(request.Method) || HttpMethods.IsHead(request.Method))
        && !s_forPrograms.Any(request.Path.StartsWithSegments)
        && !request.Headers.Accept.ToString().Contains("json", StringComparison.OrdinalIgnoreCase);
}
