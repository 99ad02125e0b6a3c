using System.Text.Json.Serialization;
using Microsoft.AspNetCore.Http.HttpResults;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.Apps;
using PasskeyServer.Domain.Keys;
using PasskeyServer.Platform.Http;

namespace PasskeyServer.Features.OpenId;

/// <summary>How an app finds the provider, its routes and its keys. Every URL comes from the settings, never from Host.</summary>
internal static class Discovery
{
    public const string DeviceGrant = "urn:ietf:params:oauth:grant-type:device_code";

    private const string IssuerRelation = "http://openid.net/specs/connect/1.0/issuer";

    private static readonly string[] s_authentication = ["client_secret_basic", "client_secret_post", "none"];

    public static string[] Prompts { get; } = ["none", "login", "consent", "select_account", "create"];

    public static Ok<IssuerMetadata> Describe(HttpRequest request, Call call)
    {
        var issuer = call.Settings.WebAuthn.PublicUrl;
        var host = new HostString(request.Headers.Host.ToString());

        // Where the Host could be either, it is the public one: the internal URL may be plain HTTP.
        var backend = call.Settings.WebAuthn.InternalUrl is { } inside && Names(host, inside) && !Names(host, issuer) ? inside : issuer;
        return TypedResults.Ok(new IssuerMetadata(issuer, backend + Paths.Keys)
        {
            More = new()
            {
                ["authorization_endpoint"] = issuer + Paths.Authorize,
                ["pushed_authorization_request_endpoint"] = backend + Paths.Push,
                ["device_authorization_endpoint"] = backend + Paths.DeviceRequest,
                ["token_endpoint"] = backend + Paths.Token,
                ["userinfo_endpoint"] = backend + Paths.UserInfo,
                ["introspection_endpoint"] = backend + Paths.Introspect,
                ["revocation_endpoint"] = backend + Paths.Revoke,
                ["end_session_endpoint"] = issuer + Paths.Logout,
                ["scopes_supported"] = Scopes.All,
                ["claims_supported"] = List(
                    "iss", "sub", "aud", "exp", "iat", "auth_time", "amr", "sid", "external_id", "preferred_username", "name", "email",
                    "email_verified", "groups"),
                ["grant_types_supported"] =
                    List(AppGrants.AuthorizationCode, AppGrants.RefreshToken, AppGrants.ClientCredentials, DeviceGrant),
                ["response_types_supported"] = List("code"),
                ["response_modes_supported"] = List("query", "fragment", "form_post"),
                ["code_challenge_methods_supported"] = List("S256"),
                ["prompt_values_supported"] = Prompts,
                ["subject_types_supported"] = List("public"),
                ["id_token_signing_alg_values_supported"] = List(AppRules.Rs256, AppRules.Es256),
                ["token_endpoint_auth_methods_supported"] = s_authentication,
                ["introspection_endpoint_auth_methods_supported"] = s_authentication,
                ["revocation_endpoint_auth_methods_supported"] = s_authentication,
                ["authorization_response_iss_parameter_supported"] = true,
                ["backchannel_logout_supported"] = true,
                ["backchannel_logout_session_supported"] = true,
                ["claims_parameter_supported"] = false,
                ["request_parameter_supported"] = false,
                ["request_uri_parameter_supported"] = false,
            },
        });
    }

    public static async Task<IResult> ListKeysAsync(AppKeys keys, Call call, HttpResponse response)
    {
        var (published, whole) = await keys.PublishAsync(call);

        // For a cache, which would otherwise give a page the copy of a backend that sent no Origin.
        response.Headers.AccessControlAllowOrigin = "*";
        response.Headers.CacheControl = whole ? $"public, max-age={KeySet.CacheSeconds}" : "no-store";
        return TypedResults.Ok(new { keys = published });
    }

    /// <summary>The same for every account, so it tells nobody which exist (RFC 7033; OpenID Connect Discovery 2).</summary>
    public static IResult FindIssuer(string? resource, string[] rel, Call call)
    {
        if (resource?.StartsWith("acct:", StringComparison.OrdinalIgnoreCase) != true)
        {
            return string.IsNullOrEmpty(resource)
                ? Errors.Invalid("'resource' is missing. Send one such as acct:ada@example.org.")
                : Errors.NotFound;
        }

        object[] links = rel is [] || rel.Contains(IssuerRelation)
            ? [new { rel = IssuerRelation, href = call.Settings.WebAuthn.PublicUrl }]
            : [];
        return TypedResults.Json(new { subject = resource, links }, contentType: "application/jrd+json");
    }

    private static bool Names(HostString host, string origin)
    {
        var url = new Uri(origin);
        return host.Host.TrimEnd('.').Equals(HostNames.Of(origin), StringComparison.OrdinalIgnoreCase)
            && (host.Port is { } port ? port == url.Port : url.IsDefaultPort);
    }

    private static string[] List(params string[] values) => values;
}

internal sealed record IssuerMetadata(string Issuer, [property: JsonPropertyName("jwks_uri")] string JwksUri)
{
    /// <summary>The rest of OpenID Connect Discovery 3 and RFC 8414.</summary>
    [JsonExtensionData]
    public Dictionary<string, object>? More { get; init; }
}
