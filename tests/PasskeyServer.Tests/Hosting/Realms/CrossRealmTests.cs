using System.Text.Json;
using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.StaticAssets;
using Microsoft.Extensions.DependencyInjection;
using PasskeyServer.Contracts;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Hosting.Realms;

/// <summary>To another realm, a secret must be worth exactly as much as a wrong one.</summary>
public sealed partial class CrossRealmTests
{
    private const string DeviceGrant = "urn:ietf:params:oauth:grant-type:device_code";

    [Fact]
    public async Task No_kind_of_secret_of_one_realm_works_on_any_route_of_another()
    {
        await using var inbox = await Inbox.StartAsync();
        await using var server = await TestServer.StartAsync(Store.Sqlite, [TestRealm.On, .. inbox.Variables]);
        var (home, other) = (await Resident.MoveInAsync(server, "a", "b"), await Resident.MoveInAsync(server, "b", "a"));
        var secrets = await IssueAsync(home, inbox);
        List<string> routes =
        [
            .. from endpoint in server.Services.GetRequiredService<EndpointDataSource>().Endpoints.OfType<RouteEndpoint>()
               where endpoint.Metadata.GetMetadata<StaticAssetDescriptor>() is null
               from method in endpoint.Metadata.GetRequiredMetadata<IHttpMethodMetadata>().HttpMethods
               select $"{method} /{endpoint.RoutePattern.RawText!.Trim('/')}",
        ];
        Assert.Empty(secrets.Select(secret => secret.Route).Except(routes));

        foreach (var (secret, route) in secrets.SelectMany(secret => routes.Select(route => (secret, route))))
        {
            Assert.Equal(
                (secret.Kind, route, await other.PresentAsync(secret, Spoiled(secret.Text), route)),
                (secret.Kind, route, await other.PresentAsync(secret, secret.Text, route)));
        }

        // At home each is told from a wrong one: so it was presented as it should be, and the other realm has not spent it.
        foreach (var secret in secrets)
        {
            var right = await home.PresentAsync(secret, secret.Text, secret.Route);
            var wrong = await home.PresentAsync(secret, Spoiled(secret.Text), secret.Route);
            Assert.True(right != wrong && right.Status < 400, $"{secret.Kind}: {right}, and for a wrong one {wrong}");
        }

        // What apps verify for themselves, such as a confirmation, they verify with these.
        Assert.Empty((await KeysOfAsync(home)).Intersect(await KeysOfAsync(other)));
    }

    private static async Task<List<Secret>> IssueAsync(Resident home, Inbox inbox)
    {
        var (ada, browser, app, realm) = (home.Browser.Person, home.Browser, home.App, home.Realm);
        var consent = TestBrowser.FormOf(await browser.GetAsync(app.AuthorizeUrl()));
        var stamp = consent.Fields.MaxBy(field => field.Value.Length);
        var tokens = await app.SignInAsync(browser, "scope=openid offline_access");
        var device = (await app.PostAsync("device", "scope=openid")).Is(200).Json;
        var approved = (await app.PostAsync("device", "scope=openid")).Is(200).Json;
        await browser.PressAsync(await browser.GetAsync($"/device?user_code={approved["user_code"]}"));
        var pushed = (await app.PostAsync("par", app.Request())).Is(201).Json;

        var registration = await new Person(realm.Api, "bob", realm.Url).PrepareRegistrationAsync();
        var addition = (await ada.Api.PostAsync("/v1/me/passkeys/challenge")).As<CreationChallengeResponse>();
        var added = new Person(realm.Api, origin: realm.Url).Authenticator.Create(addition.PublicKey);

        // In the order of their use, since the counter must rise.
        var crux = (await realm.Api.GetAsync("/auth/login_start/ada")).Is(200);
        var assertion = ada.Authenticator.Get(
            JsonSerializer.Deserialize(crux.Json["publicKey"], ContractsJson.Default.RequestOptions)!);
        var (confirmation, login) = (await ada.PrepareConfirmationAsync(), await ada.PrepareLoginAsync());

        var codes = (await ada.Api.PostAsync("/v1/me/recovery-codes")).Json["codes"]!;
        var invitation = (await realm.Admin.PostAsync("/v1/admin/enrollments", new { username = "cy" })).As<AdminEnrollment>(201);
        var ownLink = (await ada.Api.PostAsync("/v1/me/enrollments")).Json["enrollmentToken"]!;
        await ada.Api.PostAsync("/v1/me/email", new { email = "ada@example.org" });
        var mail = await inbox.NextAsync();
        while (mail.Link.Length == 0)
        {
            mail = await inbox.NextAsync();
        }

        var admin = await realm.RegisterAsync("root");
        (await realm.Admin.PatchAsync($"/v1/admin/users/{admin.Id}", new { admin = true })).Is(200);
        var console = await realm.Api.PostAsync("/v1/admin/session/verify", await admin.PrepareConsoleLoginAsync());
        var consoleLogin = await admin.PrepareConsoleLoginAsync();

        const string Enroll = "POST /v1/register/challenge";
        const string Token = "POST /oauth/token";
        return
        [
            Bearer("admin key", realm.AdminKey, "GET /v1/admin/users"),
            Bearer("access token", ada.Latest.AccessToken, "GET /v1/me"),
            Bearer("app's access token", tokens.Access, "GET /oauth/userinfo"),
            Cookie("session cookie", $"passkey_session={browser.Cookies["passkey_session"]}", "GET /v1/session/gate"),
            Cookie("home cookie", $"passkey_home={browser.Cookies["passkey_home"]}", "GET /device") with { Caller = Caller.Sibling },
            Cookie("crux-passkey's ceremony", crux.Cookie, "POST /auth/login_finish") with { Json = _ => assertion },
            Cookie("console's session", console.Is(200).Cookie, "GET /v1/admin/users"),
            Json("console's sign-in", consoleLogin.Ceremony, "POST /v1/admin/session/verify", t => consoleLogin with { Ceremony = t }),
            Json("registration", registration.Ceremony, "POST /v1/register/verify", text => registration with { Ceremony = text }),
            Json("confirmation", confirmation.Ceremony, "POST /v1/me/confirm/verify", text => confirmation with { Ceremony = text }),
            Json("sign-in", login.Ceremony, "POST /v1/login/verify", text => login with { Ceremony = text }),
            Json("further passkey", addition.Ceremony, "POST /v1/me/passkeys/verify", text => new AddPasskeyRequest(text, added)),
            Json("recovery code", (string)codes[0]!, Enroll, text => new { enrollmentToken = text }),
            Json("invitation", invitation.EnrollmentToken, Enroll, text => new { enrollmentToken = text }),
            Json("link for another device", (string)ownLink!, Enroll, text => new { enrollmentToken = text }),
            Json("mailed link", mail.Token, "POST /v1/me/email/preview", text => new { token = text }),
            Json("refresh token", ada.Latest.RefreshToken!, "POST /v1/session/refresh", text => new { refreshToken = text }),
            Form("app's secret", app.Secret!, Token, text => $"grant_type=client_credentials&client_secret={text}"),
            Form("token to look at", tokens.Access, "POST /oauth/introspect", text => $"token={text}"),
            Form("app's refresh token", tokens.Refresh, Token, text => $"grant_type=refresh_token&refresh_token={text}&token={text}"),
            Form("pushed request", (string)pushed["request_uri"]!, "GET /oauth/authorize", text => $"request_uri={text}"),
            Form("user code", (string)device["user_code"]!, "GET /device", text => $"user_code={text}"),
            Form("device code", (string)approved["device_code"]!, Token, text => $"grant_type={DeviceGrant}&device_code={text}"),
            Form("code", await app.CodeAsync(browser), Token, text =>
                $"grant_type=authorization_code&code={text}&redirect_uri={app.RedirectUri}&code_verifier={TestApp.Verifier}"),
            Form("consent form", stamp.Value, "POST /oauth/consent", text => $"decision=allow&{stamp.Key}={text}") with
            {
                Query = consent.Action[consent.Action.IndexOf('?', StringComparison.Ordinal)..],
            },

            // Last, since it ends the session.
            new("ID token", tokens.Identity, "GET /oauth/logout")
            {
                Fields = text => $"client_id=&id_token_hint={text}&post_logout_redirect_uri={TestApp.Callback}",
            },
        ];
    }

    private static Secret Bearer(string kind, string text, string route) => new(kind, text, route) { Header = "Authorization" };

    private static Secret Cookie(string kind, string text, string route) => new(kind, text, route) { Header = "Cookie" };

    private static Secret Json(string kind, string text, string route, Func<string, object> body) =>
        new(kind, text, route) { Json = body, Caller = route.Contains("/me/") ? Caller.User : Caller.Stranger };

    private static Secret Form(string kind, string text, string route, Func<string, string> fields) =>
        new(kind, text, route) { Fields = fields, Caller = Caller.Browser };

    // B and C are in every alphabet here. The last letters of base64 may be only padding.
    private static string Spoiled(string text) => $"{text[..^4]}{(text[^4] is 'B' or 'b' ? 'C' : 'B')}{text[^3..]}";

    private static async Task<IEnumerable<string>> KeysOfAsync(Resident resident) =>
        (await resident.Realm.Api.GetAsync("/oauth/jwks")).Is(200).Json["keys"]!.AsArray().Select(key => $"{key!["x"]}{key["n"]}");

    [GeneratedRegex(@"\{[^}]*\}")]
    private static partial Regex RouteValue();

    /// <summary>Whose own session goes along to the secret's route, where the secret is of use only with one.</summary>
    private enum Caller
    {
        Stranger,
        User,
        Browser,

        /// <summary>With the session cookie alone.</summary>
        Sibling,
    }

    /// <param name="Route">Where it is of use.</param>
    private sealed record Secret(string Kind, string Text, string Route)
    {
        public string? Header { get; init; }

        public Func<string, object>? Json { get; init; }

        public Func<string, string>? Fields { get; init; }

        public string? Query { get; init; }

        public Caller Caller { get; init; }
    }

    private sealed record Outcome(int Status, string? Error, string? Location, bool SetsCookie, bool IsActive);

    /// <summary>As like its neighbour as can be: the same secret_key, user's name and app's id, and the other's origin allowed.</summary>
    private sealed record Resident(TestRealm Realm, TestBrowser Browser, TestApp App)
    {
        public static async Task<Resident> MoveInAsync(TestServer server, string name, string neighbour)
        {
            var realm = await server.PutRealmAsync(
                name,
                ("secret_key", "one-secret-key-for-both-0123456789abcdef"),
                ("token_audience", "one-audience"),
                ("editable_names", "all"),
                ("cookie_domain", server.Realm(name).Host),
                ("origins", server.Realm(neighbour).Url));
            var browser = new TestBrowser(realm.Api, await realm.RegisterAsync("ada"), realm.Url);
            await browser.SignInAsync();
            string[] grants = [AppGrants.AuthorizationCode, AppGrants.RefreshToken, AppGrants.ClientCredentials, AppGrants.DeviceCode];
            var wiki = TestApp.Usual with { Grants = grants, LogoutRedirectUris = [TestApp.Callback] };
            var app = (await realm.Admin.PutAsync("/v1/admin/apps/wiki", wiki)).As<AdminApp>(201);
            return new Resident(realm, browser, new TestApp(realm.Api, app.Id, app.Secret, TestApp.Callback));
        }

        public async Task<Outcome> PresentAsync(Secret secret, string text, string route)
        {
            var (method, path) = (new HttpMethod(route.Split(' ')[0]), RouteValue().Replace(route.Split(' ')[1], Browser.Person.Id));
            var caller = route == secret.Route ? secret.Caller : Caller.Stranger;
            var api = caller switch { Caller.User => Browser.Person.Api, Caller.Browser => Browser.Api, _ => Realm.Api };
            api = secret.Header switch
            {
                "Cookie" when caller == Caller.Sibling =>
                    api.With("Cookie", $"passkey_session={Browser.Cookies["passkey_session"]}; {text}"),
                "Cookie" => api.With("Cookie", text),
                "Authorization" => api.WithBearer(text),
                _ => api,
            };

            var fields = $"client_id={App.Id}&client_secret={App.Secret}&{secret.Fields?.Invoke(text)}";
            var takesForm = path.StartsWith("/oauth", StringComparison.Ordinal) || path == "/device";
            using var form = new FormUrlEncodedContent(TestApp.Form(fields));
            var query = method == HttpMethod.Get ? TestApp.Query($"{fields}&client_secret=") : secret.Query;

            // An admin route refuses a parameter that it does not know.
            var answer = await api.With("Origin", Realm.Url).SendAsync(
                method,
                path.StartsWith("/v1/admin", StringComparison.Ordinal) ? path : path + query,
                method == HttpMethod.Get ? null : takesForm ? form : secret.Json?.Invoke(text) ?? new { });

            Assert.InRange(answer.Status, 200, 499);
            var isJson = answer.ContentHeaders.ContentType?.MediaType == "application/json";
            return new Outcome(
                answer.Status,
                answer.Code ?? (isJson && answer.Status >= 400 ? (string?)answer.Json["error"] : null),
                answer.Header("Location")?.Split('=')[0],
                answer.Header("Set-Cookie") is not null,
                answer.Body.Contains("\"active\":true", StringComparison.Ordinal));
        }
    }
}
