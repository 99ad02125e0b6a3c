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

    private static string Upstream(ServerProcess server) => $"127.0.0.1:{new Uri(server.Url).Port}";

    private static Task<ServerProcess> StartBehindAsync(Caddy caddy, params (string, string)[] more) => ServerProcess.StartNewAsync(
        [("rp_id", Host), ("public_url", $"https://{Host}:{caddy.Port}"), ("trusted_proxies", "127.0.0.1"), .. more]);
}
