using PasskeyServer.TestSupport;

namespace PasskeyServer.ProcessTests.Deployment;

public sealed class CaddyTests
{
    private const string Host = "id.example.test";

    private static readonly string s_caddyfile = File.ReadAllText(Path.Combine(Repository.Root, "deploy", "Caddyfile"));

    [Fact]
    public async Task A_user_signs_in_through_our_Caddyfile()
    {
        using var caddy = new Caddy();
        await using var server = await StartBehindAsync(caddy);
        caddy.Start(s_caddyfile, ("DOMAIN", Host), ("UPSTREAM", Upstream(server)));
        var api = (await caddy.ClientAsync(Host)).With("X-Forwarded-For", "203.0.113.7");

        var browser = await (await Person.RegisteredAsync(api)).LogInWithCookieAsync();

        Assert.Equal("max-age=31536000", (await browser.GetAsync("/v1/me")).Is(200).Header("Strict-Transport-Security"));
        Assert.Contains("<html", (await api.GetAsync("/")).Is(200).Body, StringComparison.Ordinal);
        await server.LogsAsync("GET /v1/me");
        Assert.DoesNotContain("203.0.113.7", server.Log, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Forward_auth_by_the_session_check_admits_only_a_live_session()
    {
        using var caddy = new Caddy();
        await using var server = await StartBehindAsync(caddy, ("cookie_domain", "example.test"));
        var appPort = Machine.FreePort();
        var site = $$"""
            app.example.test {
                route {
                    request_header -Remote-*
                    forward_auth {{Upstream(server)}} {
                        uri /v1/session/check
                        copy_headers Remote-User Remote-Name Remote-Email
                        @signedOut status 401
                        handle_response @signedOut {
                            redir https://{{Host}}/
                        }
                    }
                    reverse_proxy 127.0.0.1:{{appPort}}
                }
            }
            """;
        var echo = $"http://:{appPort} {{\nrespond \"user={{header.Remote-User}} email={{header.Remote-Email}}\"\n}}";
        caddy.Start($"{s_caddyfile}\n{site}\n{echo}", ("DOMAIN", Host), ("UPSTREAM", Upstream(server)));
        var api = await caddy.ClientAsync(Host);
        var stranger = (await caddy.ClientAsync("app.example.test")).With("Remote-User", "forged").With("Remote-Email", "forged");
        var person = await Person.RegisteredAsync(api);
        var signIn = (await api.PostAsync("/v1/login/verify", await person.PrepareLoginAsync() with { Session = "cookie" })).Is(200);
        var user = stranger.With("Cookie", signIn.Cookie);

        Assert.Contains("domain=example.test", signIn.Header("Set-Cookie"), StringComparison.Ordinal);
        Assert.Equal($"https://{Host}/", (await stranger.GetAsync("/reports")).Is(302).Header("Location"));
        Assert.Equal($"user={person.Id} email=", (await user.GetAsync("/reports?year=2026")).Is(200).Body);
        (await user.With("Origin", stranger.Url).PostAsync("/reports")).Is(200);

        (await api.With("Cookie", signIn.Cookie).PostAsync("/v1/session/logout")).Is(204);
        (await user.GetAsync("/reports")).Is(302);
    }

    private static string Upstream(ServerProcess server) => $"127.0.0.1:{new Uri(server.Url).Port}";

    private static Task<ServerProcess> StartBehindAsync(Caddy caddy, params (string, string)[] more) => ServerProcess.StartNewAsync(
        [("rp_id", Host), ("public_url", $"https://{Host}:{caddy.Port}"), ("trusted_proxies", "127.0.0.1"), .. more]);
}
