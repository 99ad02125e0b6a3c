using System.Net;
using System.Text.Json;
using System.Text.Json.Nodes;
using PasskeyServer.Contracts;
using PasskeyServer.Testing;
using PasskeyServer.Tests.Domain.WebAuthn;
using PasskeyServer.TestSupport;
using static PasskeyServer.Contracts.ErrorCodes;

namespace PasskeyServer.Tests.Features.CruxRoutes;

public sealed class CruxRouteTests
{
    [Theory]
    [BothStores(true)]
    [BothStores(false)]
    public async Task Its_web_and_ios_clients_register_sign_in_and_get_a_session_cookie(Store store, bool ios)
    {
        var server = await TestServer.SharedAsync(store);
        var (name, client) = (NewName(), new CruxClient(server, ios));

        Assert.Empty((await client.RegisterAsync(name)).Is(201).Body);
        Assert.Equal(name, (await client.GetAsync("/v1/me")).As<User>().Username);
        client.DropCookies();
        Assert.Empty((await client.LogInAsync(name)).Is(200).Body);
        Assert.Equal(name, (await client.GetAsync("/v1/me")).As<User>().Username);
    }

    [Fact]
    public async Task A_verified_address_signs_in_and_adds_a_passkey_as_the_name_does()
    {
        var server = await TestServer.SharedAsync();
        var (address, client) = ($"{Guid.NewGuid():N}@example.org", new CruxClient(server, ios: false));
        (await client.RegisterAsync(NewName())).Is(201);
        var id = (await client.GetAsync("/v1/me")).As<User>().Id;
        (await server.Admin.PatchAsync($"/v1/admin/users/{id}", new { email = address })).Is(200);
        client.DropCookies();

        (await client.RegisterAsync(address)).IsRefused(409, UsernameTaken);
        (await client.LogInAsync(address)).Is(200);

        Assert.Single(
            (await client.GetAsync($"/auth/register_start/{address}")).Is(200).Json["publicKey"]!["excludeCredentials"]!.AsArray());
    }

    [Theory]
    [InlineData("register", "http://localhost:8080", "")]
    [InlineData("login", "https://localhost", "secure; ")]
    public async Task The_ceremony_travels_in_a_cookie_and_not_in_the_body(string kind, string publicUrl, string secure)
    {
        await using var server = await TestServer.StartAsync(Store.Sqlite, ("public_url", publicUrl));

        var answer = (await server.Api.GetAsync($"/auth/{kind}_start/ada")).Is(200);

        Assert.Equal("publicKey", Assert.Single(answer.Json.AsObject()).Key);
        Assert.Matches(
            $@"^crux-passkey\.{kind}=[\w-]+; max-age=300; path=/auth; {secure}samesite=strict; httponly$",
            answer.Header("Set-Cookie"));
        Assert.Equal("no-store", answer.Header("Cache-Control"));
    }

    [Theory]
    [InlineData("José Ñ+x@example.org", 1)]
    [InlineData("a/b?c#d%", 1)]
    [InlineData("鍵", 220)]
    public async Task A_name_in_the_path_is_the_same_account_as_on_the_other_routes(string text, int times)
    {
        var server = await TestServer.SharedAsync();
        var (name, client) = (NewName() + string.Concat(Enumerable.Repeat(text, times)), new CruxClient(server));

        (await client.RegisterAsync(name)).Is(201);

        Assert.Equal(name, (await client.GetAsync("/v1/me")).As<User>().Username);
        (await client.LogInAsync(name)).Is(200);
    }

    [Fact]
    public async Task Options_name_no_transports_since_its_clients_fail_on_a_word_that_they_do_not_know()
    {
        var api = (await TestServer.SharedAsync()).Api;
        var ada = await Person.RegisteredAsync(api, change: b => b with { Transports = ["cable"] });

        var allowed = (await api.GetAsync($"/auth/login_start/{ada.Username}")).Json["publicKey"]!["allowCredentials"]!;

        Assert.Equal($$"""[{"type":"public-key","id":"{{ada.Latest.Passkey.Id}}"}]""", allowed.ToJsonString());
    }

    [Fact]
    public async Task A_stranger_cannot_add_a_passkey_to_a_name_signed_in_or_not()
    {
        var server = await TestServer.SharedAsync();
        var (ada, stranger) = (await Person.RegisteredAsync(server.Api), new CruxClient(server));

        (await stranger.RegisterAsync(ada.Username)).IsRefused(409, UsernameTaken);
        (await stranger.RegisterAsync(NewName())).Is(201);
        (await stranger.RegisterAsync(ada.Username)).IsRefused(409, UsernameTaken);
    }

    [Fact]
    public async Task A_user_adds_a_passkey_to_their_own_name_only_while_freshly_signed_in_even_with_registration_closed()
    {
        await using var server = await TestServer.StartAsync();
        var ada = new CruxClient(server);
        (await ada.RegisterAsync("ada")).Is(201);

        server.Clock.Advance(TimeSpan.FromSeconds(301));
        (await ada.RegisterAsync("ada")).IsRefused(409, UsernameTaken);
        (await ada.LogInAsync("ada")).Is(200);
        server.Change(("registration", "invite"));
        (await ada.RegisterAsync("ADA")).Is(201);

        Assert.Equal(2, (await ada.GetAsync("/v1/me/passkeys")).As<Page<Passkey>>().Items.Count);
        Assert.Equal(ada.Held[0].UserHandle, ada.Held[1].UserHandle);
    }

    [Fact]
    public async Task Adding_a_passkey_is_finished_only_by_the_session_that_began_it()
    {
        var api = (await TestServer.SharedAsync()).Api;
        var (ada, bob) = (await Person.RegisteredAsync(api), await Person.RegisteredAsync(api));
        var start = await ada.Api.GetAsync($"/auth/register_start/{ada.Username}");
        var credential = ada.Authenticator.Create(start.Json["publicKey"].Deserialize(ContractsJson.Default.CreationOptions)!);

        (await Finish(api, start.Cookie)).IsRefused(401, Unauthenticated);
        (await Finish(api, start.Cookie.Replace("=own.", "="))).IsRefused(400, CeremonyInvalid);
        (await Finish(bob.Api, start.Cookie)).IsRefused(400, CeremonyInvalid);
        (await Finish(ada.Api, start.Cookie)).Is(201);

        Task<Answer> Finish(ApiClient client, string cookie) =>
            client.With("Cookie", cookie).PostAsync("/auth/register_finish", credential);
    }

    [Fact]
    public async Task A_finish_needs_its_own_cookie_and_its_own_site_and_succeeds_once()
    {
        var api = (await TestServer.SharedAsync()).Api;
        var ada = await Person.RegisteredAsync(api);
        var start = await api.GetAsync($"/auth/login_start/{ada.Username}");
        var credential = ada.Authenticator.Get(start.Json["publicKey"].Deserialize(ContractsJson.Default.RequestOptions)!);
        var registerCookie = (await api.GetAsync($"/auth/register_start/{NewName()}")).Cookie;
        var withCookie = api.With("Cookie", start.Cookie);

        Assert.Contains("crux-passkey.login", (await Finish(api)).IsRefused(400, CeremonyInvalid));
        (await Finish(api.With("Cookie", registerCookie.Replace(".register=", ".login=")))).IsRefused(400, CeremonyInvalid);
        (await Finish(api.With("Cookie", "crux-passkey.login=chunks-2000000000"))).IsRefused(400, CeremonyInvalid);
        (await Finish(withCookie.With("Origin", "https://other.example"))).IsRefused(403, CrossSiteRequest);
        (await Finish(withCookie)).Is(200);
        (await Finish(withCookie)).IsRefused(400, CeremonyUsed);

        Task<Answer> Finish(ApiClient client) => client.PostAsync("/auth/login_finish", credential);
    }

    [Fact]
    public async Task Closed_registration_is_closed_here_too()
    {
        await using var server = await TestServer.StartAsync(Store.Sqlite, ("registration", "invite"));

        (await new CruxClient(server).RegisterAsync("ada")).IsRefused(403, RegistrationClosed);
    }

    private static string NewName() => Guid.NewGuid().ToString("N");

    /// <summary>Sends what crux-passkey's web or iOS client sends, and keeps cookies as they do.</summary>
    private sealed class CruxClient(TestServer server, bool ios = false)
    {
        private readonly SoftwareAuthenticator _authenticator = new(server.Url) { Behavior = new() { Transports = null } };
        private CookieContainer _cookies = new();

        public IReadOnlyList<SoftwareCredential> Held => _authenticator.Credentials;

        public void DropCookies() => _cookies = new();

        public Task<Answer> GetAsync(string path) => SendAsync(HttpMethod.Get, path, null);

        public Task<Answer> RegisterAsync(string name) => RunAsync("register", name, options =>
        {
            var made = Wire.Json(_authenticator.Create(options.Deserialize(ContractsJson.Default.CreationOptions)!));
            if (!ios)
            {
                made["response"]!["transports"] = null;
                made["extensions"] = JsonNode.Parse("""{"cred_props":{"rk":true}}""");
            }

            return made;
        });

        public Task<Answer> LogInAsync(string name) =>
            RunAsync("login", name, options => Wire.Json(_authenticator.Get(options.Deserialize(ContractsJson.Default.RequestOptions)!)));

        private static void Pad(JsonNode? members)
        {
            foreach (var (name, value) in members!.AsObject().Where(member => member.Key is not ("type" or "response")).ToList())
            {
                members[name] = Wire.Padded((string?)value);
            }
        }

        private async Task<Answer> RunAsync(string kind, string name, Func<JsonNode, JsonNode> answer)
        {
            var start = await GetAsync($"/auth/{kind}_start/{Uri.EscapeDataString(name)}");
            if (start.Status != 200)
            {
                return start;
            }

            var credential = answer(start.Json["publicKey"]!);
            if (ios)
            {
                Pad(credential);
                Pad(credential["response"]);
            }

            return await SendAsync(HttpMethod.Post, $"/auth/{kind}_finish", credential);
        }

        private async Task<Answer> SendAsync(HttpMethod method, string path, JsonNode? body)
        {
            var url = new Uri(server.Url + path);
            var api = server.Api.With("Cookie", _cookies.GetCookieHeader(url));
            var answer = await (ios || body is null ? api : api.With("Origin", server.Url)).SendAsync(method, path, body);
            foreach (var cookie in answer.Headers.TryGetValues("Set-Cookie", out var cookies) ? cookies : [])
            {
                _cookies.SetCookies(url, cookie);
            }

            return answer;
        }
    }
}
