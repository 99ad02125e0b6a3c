using PasskeyServer.Contracts;
using PasskeyServer.TestSupport;

namespace PasskeyServer.ProcessTests.Faults;

/// <summary>PostgreSQL does the work, and the server never hears of it.</summary>
[Collection(nameof(Soak))]
public sealed class LostAnswerTests(OwnCluster own) : IClassFixture<OwnCluster>
{
    [Fact]
    public async Task A_commit_whose_answer_was_lost_is_applied_once_and_the_user_can_go_on()
    {
        await using var site = await RelayedServer.CreateAsync(own);
        await site.Server.StartAsync();
        var (api, database) = (site.Server.Api(), site.Database);
        var person = new Person(api);

        var registration = await person.PrepareRegistrationAsync();
        await LoseCommitAsync(site, Servers.Register, registration, "passkeys");
        (await api.PostAsync(Servers.Register, registration)).IsRefused(400, "ceremony_used");
        Assert.Equal((1, 1), (await database.CountAsync("users"), await database.CountAsync("sessions")));

        var login = await person.PrepareLoginAsync();
        await LoseCommitAsync(site, Servers.Login, login, "passkeys WHERE sign_count = 1");
        (await api.PostAsync(Servers.Login, login)).IsRefused(400, "ceremony_used");
        Assert.Equal(2, await database.CountAsync("sessions"));
        (await person.LogInAsync()).Is(200);

        var refresh = new { person.Latest.RefreshToken };
        await LoseCommitAsync(site, "/v1/session/refresh", refresh, "sessions WHERE rotated_at IS NOT NULL");
        var renewed = (await api.PostAsync("/v1/session/refresh", refresh)).As<Tokens>();
        (await api.PostAsync("/v1/session/refresh", new { renewed.RefreshToken })).Is(200);
    }

    [Fact]
    public async Task A_transaction_that_was_cut_off_unnoticed_does_not_keep_the_name_locked()
    {
        await using var site = await RelayedServer.CreateAsync(own);
        site.Server.Variables["admin_api_key"] = TestServer.AdminKey;
        await site.Server.StartAsync();
        var admin = site.Server.Api().WithBearer(TestServer.AdminKey);

        // Unlike a registration, an invitation takes several round trips.
        Task<Answer> InviteAsync() => admin.PostAsync("/v1/admin/enrollments", new { username = "ada" });
        var lost = site.Relay.LoseAnswerWhen(
            port => site.HoldsAsync(port, "relation = 'users'::regclass AND mode = 'RowExclusiveLock'"), Delivery.Vanish);

        (await InviteAsync()).IsUnavailable();

        Assert.True(lost.IsCompleted);
        await Eventually.TrueAsync(async () => (await InviteAsync()).Status == 201, () => "The name is still locked.");
        Assert.Equal((1, 1), (await site.Database.CountAsync("users"), await site.Database.CountAsync("enrollments")));
    }

    /// <param name="committed">Rows that others can see only once the request's transaction has committed.</param>
    private static async Task LoseCommitAsync(RelayedServer site, string path, object request, string committed)
    {
        // The server also reads its keys in the background. That is not the answer to lose.
        var lost = site.Relay.LoseAnswerWhen(
            async port => await site.Database.CountAsync(
                $"pg_stat_activity WHERE client_port = {port} AND query NOT LIKE '%FROM keys%' AND EXISTS (SELECT FROM {committed})") > 0,
            Delivery.Cut);

        (await site.Server.Api().PostAsync(path, request)).IsUnavailable();

        Assert.True(lost.IsCompleted);
    }
}
