using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.StaticAssets;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.IdentityModel.JsonWebTokens;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Hosting;

/// <summary>Who may call each route. A route with no row here fails the first test.</summary>
public class AccessTests
{
    private const string Ok = "let in";
    private const string No = "unauthenticated";
    private const string Stale = "reauthentication_required";
    private const string Outside = "not_in_group";
    private const string Hidden = "not_found";
    private const string Foreign = "refused by a page or an OAuth error";

    private static readonly Who s_anyone = new(Nobody: Ok, AnotherUser: Ok, StaleSession: Ok, DisabledUser: Ok, AdminKey: Ok, Owner: Ok);
    private static readonly Who s_user = new(Nobody: No, AnotherUser: Ok, StaleSession: Ok, DisabledUser: No, AdminKey: No, Owner: Ok);
    private static readonly Who s_freshUser = s_user with { StaleSession = Stale };
    private static readonly Who s_admin = new(Nobody: No, AnotherUser: No, StaleSession: No, DisabledUser: No, AdminKey: Ok, Owner: No);
    private static readonly Who s_ownForm = s_anyone with { AnotherUser = Foreign, StaleSession = Foreign, Owner = Foreign };
    private static readonly Who s_appToken = new(Foreign, Foreign, Foreign, Foreign, Foreign, Foreign);

    private static readonly Dictionary<string, Who> s_routes = new()
    {
        ["GET /"] = s_anyone,
        ["GET /index.html"] = s_anyone,
        ["GET /client.json"] = s_anyone,
        ["GET /admin/{**place}"] = s_anyone,
        ["GET /favicon.svg"] = s_anyone,
        ["GET /branding/logo"] = s_anyone,
        ["GET /branding/theme.css"] = s_anyone,
        ["GET /locales.json"] = s_anyone,
        ["GET /locales/{languages}.json"] = s_anyone,
        ["GET /console/locales/{languages}.json"] = s_anyone,
        ["GET /health/live"] = s_anyone,
        ["GET /health/ready"] = s_anyone,
        ["GET /.well-known/jwks.json"] = s_anyone,
        ["GET /.well-known/openid-configuration"] = s_anyone,
        ["GET /.well-known/webauthn"] = s_anyone,
        ["GET /.well-known/passkey-endpoints"] = s_anyone,
        ["GET /.well-known/apple-app-site-association"] = s_anyone,
        ["GET /.well-known/assetlinks.json"] = s_anyone,
        ["GET /auth/register_start/{username}"] = s_anyone,
        ["POST /auth/register_finish"] = s_anyone,
        ["GET /auth/login_start/{username}"] = s_anyone,
        ["POST /auth/login_finish"] = s_anyone,
        ["GET /v1/info"] = s_anyone,
        ["POST /v1/register/challenge"] = s_anyone,
        ["POST /v1/register/verify"] = s_anyone,
        ["POST /v1/login/challenge"] = s_anyone,
        ["POST /v1/login/verify"] = s_anyone,
        ["POST /v1/email/link"] = s_anyone,
        ["POST /v1/session/refresh"] = s_user,
        ["POST /v1/session/logout"] = s_user,
        ["GET /v1/session/check"] = s_user,
        ["GET /v1/session/gate"] = s_user,
        ["GET /v1/session/gate/{groups}"] = s_user with { AnotherUser = Outside, StaleSession = Outside, Owner = Outside },
        ["GET /v1/me"] = s_user,
        ["PATCH /v1/me"] = s_freshUser,
        ["DELETE /v1/me"] = s_freshUser,
        ["GET /v1/me/signals"] = s_user,
        ["GET /v1/me/events"] = s_user,
        ["GET /v1/me/passkeys"] = s_user,
        ["POST /v1/me/passkeys/challenge"] = s_freshUser,
        ["POST /v1/me/passkeys/verify"] = s_user,
        ["PATCH /v1/me/passkeys/{id}"] = s_user with { AnotherUser = Hidden },
        ["DELETE /v1/me/passkeys/{id}"] = s_freshUser with { AnotherUser = Hidden },
        ["GET /v1/me/sessions"] = s_user,
        ["DELETE /v1/me/sessions/{id:guid}"] = s_user with { AnotherUser = Hidden },
        ["POST /v1/me/confirm/challenge"] = s_user,
        ["POST /v1/me/confirm/verify"] = s_user,
        ["POST /v1/me/recovery-codes"] = s_freshUser,
        ["POST /v1/me/enrollments"] = s_freshUser,
        ["POST /v1/me/email"] = s_freshUser,
        ["GET /v1/me/recovery-codes"] = s_user,
        ["POST /v1/me/email/preview"] = s_user,
        ["POST /v1/me/email/verify"] = s_user,
        ["GET /.well-known/oauth-authorization-server"] = s_anyone,
        ["GET /.well-known/webfinger"] = s_anyone,
        ["GET /oauth/jwks"] = s_anyone,
        ["GET /oauth/authorize"] = s_anyone,
        ["POST /oauth/authorize"] = s_anyone,
        ["POST /oauth/consent"] = s_anyone,
        ["GET /oauth/logout"] = s_anyone,
        ["POST /oauth/logout"] = s_anyone,
        ["POST /oauth/logout/confirm"] = s_ownForm,
        ["GET /device"] = s_anyone,
        ["POST /device"] = s_ownForm,
        ["POST /oauth/par"] = s_anyone,
        ["POST /oauth/device"] = s_anyone,
        ["POST /oauth/token"] = s_anyone,
        ["POST /oauth/introspect"] = s_anyone,
        ["POST /oauth/revoke"] = s_anyone,
        ["GET /oauth/userinfo"] = s_appToken,
        ["POST /oauth/userinfo"] = s_appToken,
        ["GET /v1/me/apps"] = s_user,
        ["DELETE /v1/me/apps/{appId}"] = s_user,
        ["GET /v1/admin/apps"] = s_admin,
        ["POST /v1/admin/apps"] = s_admin,
        ["PUT /v1/admin/apps/{appId}"] = s_admin,
        ["GET /v1/admin/apps/{appId}"] = s_admin,
        ["GET /v1/admin/apps/{appId}/claims"] = s_admin,
        ["GET /v1/admin/apps/{appId}/refusals"] = s_admin,
        ["POST /v1/admin/apps/{appId}/secrets"] = s_admin,
        ["DELETE /v1/admin/apps/{appId}/secrets/{secretId}"] = s_admin with { AdminKey = Hidden },
        ["DELETE /v1/admin/apps/{appId}"] = s_admin,
        ["POST /v1/admin/enrollments"] = s_admin,
        ["GET /v1/admin/events"] = s_admin,
        ["GET /v1/admin/events.csv"] = s_admin,
        ["GET /v1/admin/overview"] = s_admin,
        ["GET /v1/admin/users/{userId:guid}/apps"] = s_admin,
        ["GET /v1/admin/findings"] = s_admin,
        ["GET /v1/admin/settings"] = s_admin,
        ["GET /v1/admin/groups"] = s_admin,
        ["PUT /v1/admin/groups/{name}"] = s_admin,
        ["GET /v1/admin/groups/{name}"] = s_admin,
        ["PUT /v1/admin/groups/{name}/members/{userId:guid}"] = s_admin,
        ["DELETE /v1/admin/groups/{name}/members/{userId:guid}"] = s_admin,
        ["DELETE /v1/admin/groups/{name}"] = s_admin,
        ["GET /v1/admin/users"] = s_admin,
        ["GET /v1/admin/users/{userId:guid}"] = s_admin,
        ["PATCH /v1/admin/users/{userId:guid}"] = s_admin,
        ["DELETE /v1/admin/users/{userId:guid}"] = s_admin,
        ["POST /v1/admin/users/{userId:guid}/reset"] = s_admin,
        ["GET /v1/admin/users/{userId:guid}/passkeys"] = s_admin,
        ["DELETE /v1/admin/users/{userId:guid}/passkeys"] = s_admin,
        ["DELETE /v1/admin/users/{userId:guid}/passkeys/{id}"] = s_admin,
        ["GET /v1/admin/users/{userId:guid}/sessions"] = s_admin,
        ["DELETE /v1/admin/users/{userId:guid}/sessions"] = s_admin,
        ["DELETE /v1/admin/users/{userId:guid}/sessions/{id:guid}"] = s_admin,
    };

    /// <summary>The routes that take a user's session and may change something.</summary>
    internal static IEnumerable<string> ChangesBySession => s_routes
        .Where(row => row.Value.DisabledUser == No && row.Value.Owner == Ok && row.Key.Split(' ')[0] != "GET")
        .Select(row => row.Key);

    [Fact]
    public async Task Every_mapped_route_has_a_row()
    {
        var server = await TestServer.SharedAsync();

        var mapped =
            from endpoint in server.Services.GetRequiredService<EndpointDataSource>().Endpoints.OfType<RouteEndpoint>()
            where endpoint.Metadata.GetMetadata<StaticAssetDescriptor>() is null
            from method in endpoint.Metadata.GetMetadata<IHttpMethodMetadata>()?.HttpMethods ?? ["ANY"]
            select $"{method} /{endpoint.RoutePattern.RawText!.Trim('/')}";

        Assert.Equal("", string.Join(", ", mapped.Except(s_routes.Keys).Concat(s_routes.Keys.Except(mapped))));
    }

    [Theory]
    [BothStores]
    public async Task Each_route_lets_in_exactly_those_whom_its_row_names(Store store)
    {
        await using var server = await TestServer.StartAsync(
            store,
            ("editable_names", "all"),
            ("apple_apps", "ABCDE12345.org.example.app"),
            ("android_apps", $"org.example.app=SHA256:{new string('A', 64)}"));
        var disabled = await Person.RegisteredAsync(server.Api);
        var disabledSession = await disabled.LogInWithCookieAsync();
        (await server.Admin.PatchAsync($"/v1/admin/users/{disabled.Id}", new { disabled = true })).Is(200);
        (await server.Admin.PutAsync("/v1/admin/apps/wiki", TestApp.Usual)).Is(201);

        foreach (var (route, expected) in s_routes)
        {
            // New people for each route, since a call may end a session or erase its caller.
            var owner = await Person.RegisteredAsync(server.Api);
            var stale = await owner.LogInWithCookieAsync();
            server.Clock.Jump(TimeSpan.FromSeconds(301));
            var other = await (await Person.RegisteredAsync(server.Api)).LogInWithCookieAsync();

            var actual = new Who(
                await CallAsync(server.Api, route, owner),
                await CallAsync(other, route, owner),
                await CallAsync(stale, route, owner),
                await CallAsync(disabledSession, route, owner),
                Owner: await CallAsync(await owner.LogInWithCookieAsync(), route, owner),
                AdminKey: await CallAsync(server.Admin, route, owner));

            Assert.Equal((route, expected), (route, actual));
        }
    }

    // Names the owner's own things in the route, and tells whether the call got past the checks on its caller.
    private static async Task<string> CallAsync(ApiClient caller, string route, Person owner)
    {
        var (method, path) = (route.Split(' ')[0], route.Split(' ')[1]);
        if (path.Contains("{id:guid}"))
        {
            (await owner.LogInAsync()).Is(200);
        }

        path = path.Replace("{userId:guid}", owner.Id).Replace("{id}", owner.Latest.Passkey.Id)
            .Replace("{name}", "staff").Replace("{groups}", "staff")
            .Replace("{id:guid}", new JsonWebToken(owner.Latest.AccessToken).GetPayloadValue<string>("sid"));
        path = path.Replace("{appId}", "wiki");
        var body = method is "POST" or "PATCH" ? new { name = "n", username = $"u-{Guid.NewGuid()}" } : null;
        var answer = await caller.SendAsync(new HttpMethod(method), path, body);

        Assert.InRange(answer.Status, 200, 499);
        return answer.Status is 401 or 403 or 404 or 405 ? answer.Code ?? Foreign : Ok;
    }

    private sealed record Who(string Nobody, string AnotherUser, string StaleSession, string DisabledUser, string AdminKey, string Owner);
}
