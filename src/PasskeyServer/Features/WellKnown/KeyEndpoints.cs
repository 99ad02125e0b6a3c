using Microsoft.AspNetCore.Http.HttpResults;
using PasskeyServer.Domain.Keys;
using PasskeyServer.Platform.Http;

namespace PasskeyServer.Features.WellKnown;

internal static class KeyEndpoints
{
    public static void MapKeys(this IEndpointRouteBuilder routes) => routes.MapGet("/.well-known/jwks.json", List)
        .WithTags("Sessions").For(Audience.Anyone).Named("getSigningKeys", "The public keys that sign tokens");

    // Only the EC keys: its readers were promised crv, x and y.
    private static async Task<Ok<JwkSet>> List(KeyRing keys, Call call, HttpResponse response)
    {
        // A backend asks when it meets a key that it lacks, and then keeps the answer.
        await keys.FreshenAsync();
        response.Headers.CacheControl = $"public, max-age={KeySet.CacheSeconds}";
        return TypedResults.Ok(new JwkSet([.. keys.Current.Ec.PublishedFor(call).Select(key => (Jwk)key.Public)]));
    }
}
