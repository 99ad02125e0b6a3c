using System.Globalization;
using PasskeyServer.Contracts;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Platform.Http;

public class RateLimitTests
{
    [Theory]
    [InlineData("192.0.2.1", "::ffff:192.0.2.1", "192.0.2.2")]
    [InlineData("2001:db8:0:1::1", "2001:db8:0:1:ffff::2", "2001:db8:0:2::1")]
    public async Task A_client_has_one_share_whichever_of_its_addresses_it_uses(string first, string same, string other)
    {
        await using var server = await StartAsync(perMinute: 3);

        Assert.Equal([200, 200, 200, 429], await StatusesAsync(4, () => From(server, first).PostAsync("/v1/login/challenge")));

        var limited = await From(server, same).PostAsync("/v1/register/challenge", new { username = "ada" });
        limited.IsRefused(429, "rate_limited");
        Assert.InRange(int.Parse(limited.Header("Retry-After")!, CultureInfo.InvariantCulture), 1, 60);
        (await From(server, other).PostAsync("/v1/login/challenge")).Is(200);
    }

    [Fact]
    public async Task A_forwarded_address_from_an_untrusted_peer_buys_no_new_share()
    {
        await using var server = await TestServer.StartAsync(Store.Sqlite, ("rate_limit_per_minute", "1"));

        (await From(server, "192.0.2.1").PostAsync("/v1/login/challenge")).Is(200);
        (await From(server, "192.0.2.2").PostAsync("/v1/login/challenge")).IsRefused(429, "rate_limited");
    }

    [Fact]
    public async Task A_stranger_who_hammers_an_account_cannot_lock_its_owner_out()
    {
        await using var server = await StartAsync(perMinute: 40);
        var ada = await Person.RegisteredAsync(From(server, "192.0.2.1"));
        var forged = await ada.PrepareLoginAsync(change: b => b with { SignCount = 1 });
        var signature = (await ada.PrepareLoginAsync()).Credential.Response.Signature;
        forged =
            forged with { Credential = forged.Credential with { Response = forged.Credential.Response with { Signature = signature } } };

        var statuses = await StatusesAsync(45, () => From(server, "192.0.2.66").PostAsync("/v1/login/verify", forged));

        Assert.Equal([401, 429], statuses.Distinct());
        (await ada.LogInAsync()).Is(200);
    }

    [Fact]
    public async Task Ten_wrong_tokens_or_admin_keys_shut_that_address_out_of_that_kind_alone()
    {
        await using var server = await StartAsync(perMinute: 300);
        var (guesser, other) = (From(server, "192.0.2.66"), From(server, "192.0.2.1"));
        var token = (await server.Admin.PostAsync("/v1/admin/enrollments", new { username = "ada" }))
            .As<AdminEnrollment>(201).EnrollmentToken;
        Task<Answer> EnrollAsync(ApiClient api, string enrollmentToken) => api.PostAsync("/v1/register/challenge", new { enrollmentToken });
        Task<Answer> ListAsync(ApiClient api, string key) => api.WithBearer(key).GetAsync("/v1/admin/users");

        Assert.Equal([200], (await StatusesAsync(12, () => EnrollAsync(guesser, token))).Distinct());
        Assert.Equal([400], (await StatusesAsync(10, () => EnrollAsync(guesser, "wrong"))).Distinct());
        (await EnrollAsync(guesser, token)).IsRefused(429, "rate_limited");
        Assert.Equal([200], (await StatusesAsync(12, () => ListAsync(guesser, TestServer.AdminKey))).Distinct());
        Assert.Equal([401], (await StatusesAsync(10, () => ListAsync(guesser, "wrong"))).Distinct());
        (await ListAsync(guesser, TestServer.AdminKey)).IsRefused(429, "rate_limited");

        (await EnrollAsync(other, token)).Is(200);
        (await ListAsync(other, TestServer.AdminKey)).Is(200);
    }

    [Fact]
    public async Task Mail_routes_share_five_requests_a_minute()
    {
        await using var inbox = await Inbox.StartAsync();
        await using var server = await TestServer.StartAsync(Store.Sqlite, [.. inbox.Variables, ("rate_limit_per_minute", "300")]);
        var ada = await Person.RegisteredAsync(server.Api);

        Assert.Equal(
            [202], (await StatusesAsync(5, () => server.Api.PostAsync("/v1/email/link", new { email = "a@example.org" }))).Distinct());

        (await ada.Api.PostAsync("/v1/me/email", new { email = "a@example.org" })).IsRefused(429, "rate_limited");
    }

    [Fact]
    public async Task A_proxys_checks_are_not_limited_and_zero_turns_the_limits_off_at_once()
    {
        await using var server = await StartAsync(perMinute: 2);
        var ada = await Person.RegisteredAsync(server.Api);

        (await server.Api.PostAsync("/v1/login/challenge")).Is(429);
        foreach (var path in (string[])["/v1/session/check", "/health/ready", "/.well-known/jwks.json"])
        {
            Assert.Equal([200], (await StatusesAsync(3, () => ada.Api.GetAsync(path))).Distinct());
        }

        server.Change(("rate_limit_per_minute", "0"));
        (await server.Api.PostAsync("/v1/login/challenge")).Is(200);
    }

    private static Task<TestServer> StartAsync(int perMinute) =>
        TestServer.StartAsync(Store.Sqlite, ("rate_limit_per_minute", $"{perMinute}"), ("trusted_proxies", "127.0.0.1,::1"));

    private static ApiClient From(TestServer server, string address) => server.Api.With("X-Forwarded-For", address);

    private static async Task<List<int>> StatusesAsync(int count, Func<Task<Answer>> send) =>
        await AsyncEnumerable.Range(0, count).Select(async (_, _, _) => (await send()).Status).ToListAsync();
}
