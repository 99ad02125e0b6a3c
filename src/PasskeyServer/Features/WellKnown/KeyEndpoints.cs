using System.Text.Json.Serialization;
using Microsoft.AspNetCore.Http.HttpResults;
using PasskeyServer.Domain.Keys;
using PasskeyServer.Platform.Http;

namespace PasskeyServer.Features.WellKnown;

internal static class KeyEndpoints
{
    private const string KeysPath = "/.well-known/jwks.json";

    public static void MapKeys(this IEndpointRouteBuilder routes)
    {
        var keys = routes.MapGroup("").WithTags("Sessions").For(Audience.Anyone);
        keys.MapGet(KeysPath, List).Named("getSigningKeys", "The public keys that sign tokens");
        keys.MapGet("/.well-known/openid-configuration", Describe)
            .Named("getIssuer", "Where the keys are, for JWT libraries that look here");
    }

    private static async Task<Ok<JwkSet>> List(KeyRing keys, Call call, HttpResponse response)
    {
        // A backend asks when it meets a key that it lacks, and then keeps the answer.
        await keys.CatchUpAsync();
        response.Headers.CacheControl = $"public, max-age={KeySet.CacheSeconds}";
        return TypedResults.Ok(new JwkSet([.. keys.Current.PublishedAt(call.Now, call.Settings.Sessions).Select(key => key.Public)]));
    }

    private static Ok<IssuerMetadata> Describe(Call call) =>
        TypedResults.Ok(new IssuerMetadata(call.Settings.WebAuthn.PublicUrl, call.Settings.WebAuthn.PublicUrl + KeysPath));
}

/// <summary>Only what leads to the keys: this is no OpenID provider.</summary>
internal sealed record IssuerMetadata(string Issuer, [property: JsonPropertyName("jwks_uri")] string JwksUri);
