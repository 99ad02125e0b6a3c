using System.Net.Sockets;
using System.Text;
using System.Text.Json;
using PasskeyServer.Contracts;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Platform.Http;

/// <summary>What other sites, apps and monitors add to a request must not stop a person who did nothing wrong.</summary>
public class ForeignInputTests
{
    private static readonly HttpClient s_anyBytes = new(
        new SocketsHttpHandler { UseCookies = false, UseProxy = false, RequestHeaderEncodingSelector = (_, _) => Encoding.Latin1 });

    public static TheoryData<string> SiblingCookies =>
    [
        "name=Ren\u00e9e", "\u00ff\u00fe=1", """prefs={"a": 1, "b": "x y"}""", "open=\"quote", "bare", "=", "a=b,c=d",
        "a=\\;", "a[0]=%zz", "passkey_session=", "passkey_session=junk", "PASSKEY_SESSION=junk",
        $"passkey_session={Bytes.Encode(new byte[64])}",
    ];

    [Theory]
    [MemberData(nameof(SiblingCookies))]
    public Task Our_cookies_work_beside_whatever_a_sibling_site_has_set(string foreign) => WorksBesideAsync(foreign);

    [Fact]
    public Task Our_cookies_work_beside_60_KB_of_others() =>
        WorksBesideAsync(string.Join("; ", Enumerable.Range(0, 15).Select(i => $"c{i}={new string('x', 4000)}")));

    // Browsers guard a prefix such as __Host- only at the very start of a name.
    [Theory]
    [InlineData("\u00a0")]
    [InlineData("\u0085")]
    [InlineData("\u00c2\u00a0")]
    [InlineData("\u00e2\u0080\u0083")]
    [InlineData("\u000b")]
    public async Task A_cookie_whose_name_only_looks_like_ours_is_not_ours(string padding)
    {
        var api = (await TestServer.SharedAsync()).Api with { Http = s_anyBytes };
        var request = await new Person(api).PrepareRegistrationAsync() with { Session = "cookie" };
        var planted = (await api.PostAsync("/v1/register/verify", request)).Is(201).Cookie;

        (await api.With("Cookie", $"a=b; {padding}{planted}").GetAsync("/v1/me")).IsRefused(401, "unauthenticated");
    }

    [Fact]
    public async Task An_admin_key_outside_ASCII_is_read_as_UTF_8()
    {
        var key = new string('ж', 32);
        await using var server = await TestServer.StartAsync(Store.Sqlite, ("admin_api_key", key));
        var admin = (server.Api with { Http = s_anyBytes }).WithBearer(Encoding.Latin1.GetString(Encoding.UTF8.GetBytes(key)));

        (await admin.GetAsync("/v1/admin/users")).Is(200);
    }

    [Fact]
    public async Task A_byte_outside_ASCII_in_another_header_is_no_error()
    {
        var api = (await TestServer.SharedAsync()).Api with { Http = s_anyBytes };

        await Person.RegisteredAsync(api.With("User-Agent", "Caf\u00e9/1.0").With("Referer", "http://localhost/\u00e9"));
    }

    [Fact]
    public async Task A_bearer_that_is_not_ours_falls_back_to_the_cookie_and_a_dead_one_of_ours_does_not()
    {
        await using var other = await TestServer.StartAsync();
        var server = await TestServer.SharedAsync();
        var (ada, bob) = (await Person.RegisteredAsync(server.Api), await Person.RegisteredAsync(server.Api));
        var browser = await ada.LogInWithCookieAsync();
        (await bob.Api.PostAsync("/v1/session/logout")).Is(204);

        foreach (var bearer in (string[])["x", "a.b.c", "e30.e30.", "null", (await Person.RegisteredAsync(other.Api)).Latest.AccessToken])
        {
            Assert.Equal(ada.Id, (await browser.WithBearer(bearer).GetAsync("/v1/session/check")).Is(200).Header("Remote-User"));
            (await server.Api.WithBearer(bearer).GetAsync("/v1/session/check")).IsRefused(401, "unauthenticated");
        }

        (await browser.WithBearer(bob.Latest.AccessToken).GetAsync("/v1/session/check")).IsRefused(401, "unauthenticated");
        (await browser.WithBearer("x").With("Origin", "https://evil.example").PostAsync("/v1/me/enrollments"))
            .IsRefused(403, "cross_site_request");
    }

    [Theory]
    [InlineData("/health/ready", 200)]
    [InlineData("/health/live", 200)]
    [InlineData("/.well-known/jwks.json", 200)]
    [InlineData("/v1/session/check", 401)]
    [InlineData("/v1/login/verify", 405)]
    public async Task HEAD_answers_as_GET_does_with_no_body(string path, int status)
    {
        using var client = new TcpClient("localhost", new Uri((await TestServer.SharedAsync()).Url).Port);
        await client.GetStream().WriteAsync(
            Encoding.ASCII.GetBytes($"HEAD {path} HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n"));

        var answer = (await new StreamReader(client.GetStream()).ReadToEndAsync()).Split("\r\n\r\n", 2);

        Assert.Equal(($"HTTP/1.1 {status}", ""), (answer[0][..12], answer[1]));
    }

    [Theory]
    [InlineData("/health/ready")]
    [InlineData("/")]
    public async Task A_load_balancer_may_check_with_OPTIONS(string path) =>
        (await (await TestServer.SharedAsync()).Api.SendAsync(HttpMethod.Options, path)).Is(200);

    private static async Task WorksBesideAsync(string foreign)
    {
        var api = (await TestServer.SharedAsync()).Api with { Http = s_anyBytes };
        var ada = await Person.RegisteredAsync(api);
        foreach (var beside in (Func<string, string>[])[ours => $"{foreign}; {ours}", ours => $"{ours}; {foreign}"])
        {
            var begun = await api.GetAsync($"/auth/login_start/{ada.Username}");
            var assertion = ada.Authenticator.Get(begun.Json["publicKey"].Deserialize(ContractsJson.Default.RequestOptions)!);
            var signedIn = (await api.With("Cookie", beside(begun.Cookie)).PostAsync("/auth/login_finish", assertion)).Is(200);

            Assert.Equal(ada.Id, (await api.With("Cookie", beside(signedIn.Cookie)).GetAsync("/v1/me")).As<User>().Id);
        }
    }
}
