using Microsoft.AspNetCore.Http.HttpResults;
using PasskeyServer.Http;

namespace PasskeyServer.Keys;

internal static class KeyEndpoints
{
    /// <summary>How long a backend may keep the key set. A new key is published for longer than this before it signs.</summary>
    public const int CacheSeconds = 300;

    public static IServiceCollection AddKeys(this IServiceCollection services) =>
        services.AddSingleton<KeyRing>().AddHostedService<KeyRefresher>();

    public static void MapKeys(this IEndpointRouteBuilder routes) => routes.MapGet("/.well-known/jwks.json", List)
        .For(Audience.Anyone).WithTags("Sessions").WithName("getSigningKeys").WithSummary("The public keys that sign tokens");

    private static Ok<JwkSet> List(KeyRing keys, Call call, HttpResponse response)
    {
        response.Headers.CacheControl = $"public, max-age={CacheSeconds}";
        return TypedResults.Ok(new JwkSet([.. keys.Current.PublishedAt(call.Now, call.Settings.Sessions).Select(key => key.Public)]));
    }
}
