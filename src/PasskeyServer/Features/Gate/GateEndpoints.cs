using Microsoft.AspNetCore.Http.Features;
using PasskeyServer.Platform.Http;

namespace PasskeyServer.Features.Gate;

internal static class GateEndpoints
{
    private const string Path = "/v1/session/gate";

    public static IServiceCollection AddGate(this IServiceCollection services) =>
        services.AddSingleton<Gatekeeper>().AddAppCookies();

    public static void MapGate(this IEndpointRouteBuilder routes)
    {
        // No rate limit: a proxy asks for every request of all its visitors, from one address.
        var gate = routes.MapGroup(Path).WithTags("Sessions").For(Audience.Anyone);
        gate.MapGet("", AdmitAnyone).Named("gate", "Forward auth with the way back, for anyone who is signed in; any method");
        gate.MapGet("/{groups}", AdmitMembers).Named("gateForGroups", "The same, for a member of any of the comma-separated groups");
    }

    /// <summary>
    /// A proxy may repeat its visitor's method, which means nothing here. This comes before CORS, whose 204 to a preflight the
    /// proxy would take for a yes.
    /// </summary>
    public static Task TakeAnyMethodAsync(HttpContext context, RequestDelegate next)
    {
        if (!context.Request.Path.StartsWithSegments(Path))
        {
            return next(context);
        }

        // Nor is the visitor's body waited for: a proxy may announce its length and keep it.
        context.Features.Set<IHttpRequestBodyDetectionFeature>(new NoBody());
        return ForeignInput.RunAsGetAsync(context, next);
    }

    // A final slash is what an unset variable leaves of a list of groups, and must not admit everyone.
    private static Task<IResult> AdmitAnyone(Gatekeeper gate, HttpRequest request, Call call) =>
        gate.DecideAsync(request.Path.Value!.EndsWith('/') ? "" : null, request, call);

    private static Task<IResult> AdmitMembers(string groups, Gatekeeper gate, HttpRequest request, Call call) =>
        gate.DecideAsync(groups, request, call);

    private sealed class NoBody : IHttpRequestBodyDetectionFeature
    {
        public bool CanHaveBody => false;
    }
}
