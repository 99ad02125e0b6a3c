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
    private static readonly Who s_freshAdmin = s_admin with { StaleConsole = Stale };
    private static readonly Who s_consoleOnly = s_admin with { AdminKey = No };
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
        ["POST /v1/me/recovery-codes/confirm"] = s_user,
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
        ["POST /v1/admin/session/challenge"] = s_anyone,
        ["POST /v1/admin/session/verify"] = s_anyone,
        ["GET /v1/admin/session"] = s_consoleOnly,
        ["DELETE /v1/admin/session"] = s_consoleOnly,
        ["GET /v1/admin/apps"] = s_admin,
        ["POST /v1/admin/apps"] = s_freshAdmin,
        ["PUT /v1/admin/apps/{appId}"] = s_freshAdmin,
        ["GET /v1/admin/apps/{appId}"] = s_admin,
        ["GET /v1/admin/apps/{appId}/claims"] = s_admin,
        ["GET /v1/admin/apps/{appId}/refusals"] = s_admin,
        ["POST /v1/admin/apps/{appId}/secrets"] = s_freshAdmin,
        ["DELETE /v1/admin/apps/{appId}/secrets/{secretId}"] = s_admin with { AdminKey = Hidden },
        ["DELETE /v1/admin/apps/{appId}"] = s_admin,
        ["GET /v1/admin/webhooks"] = s_admin,
        ["POST /v1/admin/webhooks"] = s_freshAdmin,
        ["GET /v1/admin/webhooks/{webhookId:guid}"] = s_admin,
        ["POST /v1/admin/webhooks/{webhookId:guid}/test"] = s_admin,
        ["POST /v1/admin/webhooks/{webhookId:guid}/retry"] = s_admin,
        ["POST /v1/admin/webhooks/{webhookId:guid}/secrets"] = s_freshAdmin,
        ["DELETE /v1/admin/webhooks/{webhookId:guid}/secrets/old"] = s_freshAdmin,
        ["PATCH /v1/admin/webhooks/{webhookId:guid}"] = s_admin,
        ["DELETE /v1/admin/webhooks/{webhookId:guid}"] = s_admin,
        ["POST /v1/admin/enrollments"] = s_freshAdmin,
        ["GET /v1/admin/events"] = s_admin,
        ["GET /v1/admin/events.csv"] = s_admin,
        ["GET /v1/admin/overview"] = s_admin,
        ["GET /v1/admin/users/{userId:guid}/apps"] = s_admin,
        ["GET /v1/admin/findings"] = s_admin,
        ["GET /v1/admin/settings"] = s_admin,
        ["GET /v1/admin/groups"] = s_admin,
        ["PUT /v1/admin/groups/{name}"] = s_freshAdmin,
        ["GET /v1/admin/groups/{name}"] = s_admin,
        ["PUT /v1/admin/groups/{name}/members/{userId:guid}"] = s_freshAdmin,
        ["DELETE /v1/admin/groups/{name}/members/{userId:guid}"] = s_admin,
        ["DELETE /v1/admin/groups/{name}"] = s_admin,
        ["GET /v1/admin/users"] = s_admin,
        ["GET /v1/admin/users/{userId:guid}"] = s_admin,
        ["PATCH /v1/admin/users/{userId:guid}"] = s_freshAdmin,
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

    /// <summary>The routes that take the console's session and may change something.</summary>
    internal static IEnumerable<string> ChangesByConsole =>
        s_routes.Where(row => IsAdmins(row.Value) && row.Key.Split(' ')[0] != "GET").Select(row => row.Key);

    /// <summary>The routes that need a user's recent passkey check.</summary>
    internal static IEnumerable<string> SensitiveChanges => s_routes.Where(row => row.Value.StaleSession == Stale).Select(row => row.Key);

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
        await using var receiver = await Receiver.StartedAsync();

        foreach (var (pattern, expected) in s_routes)
        {
            var route = await receiver.FillInAsync(pattern, server.Admin);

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

            Assert.Equal((route, expected with { StaleConsole = null }), (route, actual));
        }
    }

    [Fact]
    public async Task The_console_opens_what_the_key_does_and_an_admins_ordinary_session_opens_none_of_it()
    {
        await using var server = await TestServer.StartAsync();
        var admin = await Person.AdminAsync(server);
        await using var receiver = await Receiver.StartedAsync();
        foreach (var (route, expected) in s_routes.Where(row => IsAdmins(row.Value)))
        {
            // Each caller finds the same things there, whatever the one before did to them.
            async Task<string> AsAsync(ApiClient caller)
            {
                await server.Admin.PutAsync("/v1/admin/apps/wiki", TestApp.Usual);
                await server.Admin.PutAsync("/v1/admin/groups/staff");
                return await CallAsync(caller, await receiver.FillInAsync(route, server.Admin), await Person.RegisteredAsync(server.Api));
            }

            var stale = await admin.OpenConsoleAsync();
            server.Clock.Jump(TimeSpan.FromSeconds(301));
            var console = await admin.OpenConsoleAsync();
            (await admin.LogInAsync()).Is(200);
            ApiClient[] refused = [admin.Api, await admin.LogInWithCookieAsync(), console.With("Sec-Fetch-Site", "same-site")];
            foreach (var (caller, code) in refused.Zip([No, No, "cross_site_request"]))
            {
                Assert.Equal((route, code), (route, await CallAsync(caller, await receiver.FillInAsync(route, server.Admin), admin)));
            }

            var usual = expected == s_consoleOnly ? Ok : expected.AdminKey;
            Assert.Equal((route, expected.StaleConsole ?? usual, usual), (route, await AsAsync(stale), await AsAsync(console)));
        }
    }

    [Fact]
    public async Task An_admins_sensitive_changes_need_their_own_session_in_the_console_too()
    {
        var server = await TestServer.SharedAsync();
        var anothers = await (await Person.AdminAsync(server)).OpenConsoleAsync();
        foreach (var route in SensitiveChanges)
        {
            var admin = await Person.AdminAsync(server);
            var (token, both) = (admin.Latest.AccessToken, (await admin.OpenConsoleAsync()).WithBearer(admin.Latest.AccessToken));
            foreach (var caller in new[] { admin.Api, anothers.WithBearer(token), both.With("Sec-Fetch-Site", "same-site") })
            {
                Assert.Equal((route, "console_session_required"), (route, await CallAsync(caller, route, admin)));
            }

            Assert.Equal((route, Ok), (route, await CallAsync(both, route, admin)));
        }
    }

    private static bool IsAdmins(Who who) => who is { Nobody: No, Owner: No };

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
        var username = $"u-{Guid.NewGuid()}";

        // An admin route refuses a member that it does not know, before its handler has had a say.
        object? body = method is not ("POST" or "PATCH") ? null
            : !path.StartsWith("/v1/admin", StringComparison.Ordinal) ? new { name = "n", username }
            : route is "PATCH /v1/admin/users/{userId:guid}" or "POST /v1/admin/enrollments" ? new { username }
            : new { };
        var answer = await caller.SendAsync(new HttpMethod(method), path, body);

        Assert.InRange(answer.Status, 200, 499);
        return answer.Status is 401 or 403 or 404 or 405 ? answer.Code ?? Foreign : Ok;
    }

    private sealed record Who(string Nobody, string AnotherUser, string StaleSession, string DisabledUser, string AdminKey, string Owner)
    {
        /// <summary>Where a console whose passkey check is old fares worse than the admin key.</summary>
        public string? StaleConsole { get; init; }
    }
}
