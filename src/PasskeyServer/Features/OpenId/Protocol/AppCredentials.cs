using System.Net;
using System.Text;
using OpenIddict.Server;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.Apps;
using static OpenIddict.Server.OpenIddictServerEvents;

namespace PasskeyServer.Features.OpenId.Protocol;

/// <summary>Who an app says that it is: by a Basic header, in the form, or both where they agree.</summary>
internal sealed record AppCredentials(string? Id, IReadOnlyList<string> Secrets, OAuthError? Fault = null)
{
    public static AppCredentials Read(HttpRequest request, Parameters form)
    {
        var (id, secret) = (form["client_id"], form["client_secret"]);
        if (form["client_assertion"] is not null)
        {
            return Refused(OAuthError.InvalidClient("client_assertion is not supported. Send client_id and client_secret."));
        }

        if (request.Headers.Authorization.ToString().Split(' ', 2, StringSplitOptions.TrimEntries) is not [var scheme, var encoded]
            || !scheme.Equals("Basic", StringComparison.OrdinalIgnoreCase))
        {
            return new AppCredentials(id, secret is null ? [] : [secret]);
        }

        if (!Bytes.TryDecode(encoded, out var pair) || Encoding.UTF8.GetString(pair).Split(':', 2) is not [var user, var password])
        {
            return Refused(OAuthError.InvalidClient("The Basic header is not the base64 of client_id:client_secret."));
        }

        // RFC 6749 2.3.1 has both parts form-encoded first. Many clients do not, which matters for a secret that holds + or %.
        var basic = new AppCredentials(WebUtility.UrlDecode(user), password is "" ? [] : [WebUtility.UrlDecode(password), password]);
        return (id ?? basic.Id) == basic.Id && (secret is null || basic.Secrets.Contains(secret))
            ? basic
            : Refused(OAuthError.InvalidRequest("The Basic header and the form give different credentials."));
    }

    /// <summary>OpenIddict asks this on every route, before it looks at any code or token.</summary>
    public static void Check(ProcessAuthenticationContext step)
    {
        if (step.EndpointType is OpenIddictServerEndpointType.Authorization or OpenIddictServerEndpointType.EndSession
            or OpenIddictServerEndpointType.UserInfo)
        {
            return;
        }

        var exchange = Exchange.Of(step);
        var grant = step.EndpointType switch
        {
            OpenIddictServerEndpointType.DeviceAuthorization => AppGrants.DeviceCode,
            OpenIddictServerEndpointType.Token when step.Request.GrantType is Discovery.DeviceGrant => AppGrants.DeviceCode,
            OpenIddictServerEndpointType.Token => step.Request.GrantType,
            _ => null,
        };
        step.RejectWith(exchange.App switch
        {
            null => OAuthError.UnknownApp,
            { Public: false } when exchange.Secrets is [] =>
                OAuthError.InvalidClient("client_secret is missing. An app that can keep none must be registered as public."),
            { Public: false } app when !exchange.Secrets.Any(app.HasSecret) => OAuthError.InvalidClient("client_secret is not the app's."),
            var app when grant is not null && !app.Grants.Contains(grant) => OAuthError.LacksGrant(grant),
            _ => null,
        });
    }

    private static AppCredentials Refused(OAuthError fault) => new(Id: null, [], fault);
}
