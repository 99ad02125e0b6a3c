using Microsoft.AspNetCore.Routing.Patterns;

namespace PasskeyServer.Platform.Http;

/// <summary>Routing ignores a final slash, so a script that deletes <c>/passkeys/$ID</c> with an empty id would remove them all.</summary>
internal static class FinalSlash
{
    private static readonly ApiError s_refusal =
        Errors.Invalid("The path ends in a slash, as if an id were missing, so nothing was deleted. Add the id, or remove the slash.");

    public static Task RefuseOnDeleteAsync(HttpContext context, RequestDelegate next) =>
        HttpMethods.IsDelete(context.Request.Method)
        && context.Request.Path.Value is [.., '/']
        && context.GetEndpoint() is RouteEndpoint { RoutePattern.PathSegments: [.., { Parts: [RoutePatternLiteralPart] }] }
            ? s_refusal.ExecuteAsync(context)
            : next(context);
}
