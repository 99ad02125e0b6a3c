using PasskeyServer.Contracts;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Storage;
using PasskeyServer.Tests.Features.Enrollments;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Released;

/// <summary>What 1.1.0 stored has no recorded origin, and some of it outlived its revocation.</summary>
public class EarlierRevocationTests
{
    [Theory]
    [BothStores]
    public async Task The_upgrade_ends_what_a_removed_passkey_and_a_former_admin_had_left(Store store)
    {
        var (data, server) = await UpgradeAsync(store);
        await using var owned = server;
        var (phone, admin) = (data.Held.Revoked!.LostPhone, data.Held.Revoked.DemotedAdmin);

        (await server.Api.With("Cookie", phone.Cookie).GetAsync("/v1/me")).Is(401);
        foreach (var grant in (HeldGrant[])[phone.OfflineGrant, phone.OfflineGrantAfterSignOut])
        {
            (await data.Held.Provider!.App(grant.App, server.Api).RefreshAsync(grant.RefreshToken)).IsOAuthError("invalid_grant");
        }

        (await EnrollmentTests.ChallengeAsync(server, admin.Invitation.Secret)).IsRefused(400, ErrorCodes.EnrollmentInvalid);
        Assert.Equal(
            new[] { admin.AppSecret.Id, admin.WebhookId }.Order(),
            (await server.Database.ListUnreviewedAsync()).Select(secret => secret.SubjectId.ToString()).Order());
    }

    [Theory]
    [BothStores]
    public async Task What_the_upgrade_keeps_can_be_revoked_by_its_origin(Store store)
    {
        var (data, server) = await UpgradeAsync(store);
        await using var owned = server;
        var (provider, code) = (data.Held.Provider!, data.Held.RecoveryCodes[0]);
        var admins = (await server.Admin.GetAsync("/v1/admin/users?state=admin")).As<Page<User>>().Items;
        var codesOwner = data.Held.Passkeys.First(passkey => passkey.Username == code.Owner);

        foreach (var admin in admins)
        {
            (await server.Admin.PatchAsync($"/v1/admin/users/{admin.Id}", new { admin = false })).Is(200);
        }

        (await EnrollmentTests.ChallengeAsync(server, code.Secret)).Is(200);
        (await server.Admin.DeleteAsync($"/v1/admin/users/{codesOwner.UserId}/passkeys/{codesOwner.Id}")).Is(204);
        (await server.Admin.DeleteAsync($"/v1/admin/users/{provider.OfflineGrant.Subject}/passkeys")).Is(204);

        (await EnrollmentTests.ChallengeAsync(server, provider.ConsoleInvitation.Secret)).Is(400);
        (await EnrollmentTests.ChallengeAsync(server, data.Held.Invitation.Secret)).Is(200);
        (await EnrollmentTests.ChallengeAsync(server, code.Secret)).Is(400);
        Assert.False(await provider.App(provider.OfflineGrant.App, server.Api).IsActiveAsync(provider.OfflineGrant.RefreshToken));
    }

    [Theory]
    [BothStores]
    public async Task An_invitation_of_some_admin_key_ends_when_a_key_from_before_the_upgrade_goes(Store store)
    {
        var (data, server) = await UpgradeAsync(store);
        await using var owned = server;
        var (old, next) = (server.Get("admin_api_key"), "the-next-admin-key-for-tests-0123456789");
        Assert.Equal(0, (await server.RunAsync("keys", "reset")).ExitCode);

        foreach (var (keys, status) in new[] { ($"{next},{old}", 200), (old, 200), (next, 400) })
        {
            server.Set(("admin_api_key", keys));
            await server.RestartAsync();
            (await EnrollmentTests.ChallengeAsync(server, data.Held.Invitation.Secret)).Is(status);
        }

        (await EnrollmentTests.ChallengeAsync(server, data.Held.Provider!.ConsoleInvitation.Secret)).Is(200);
    }

    [Theory]
    [BothStores]
    public async Task The_upgrade_follows_the_audit_trail_to_what_an_admin_left_who_is_still_one(Store store)
    {
        foreach (var (type, detail, endsLinks, flagsSecrets) in new[]
        {
            ("user_reset", "", true, true), ("session_revoked", "all", true, false), ("passkey_removed", "", true, false),
            ("session_revoked", "one", false, false),
        })
        {
            var data = new ReleasedData("1.1.0", store);
            var admin = data.Held.Revoked!.DemotedAdmin;
            await using var server = await UpgradeAsync(store, data, "UPDATE users SET admin = TRUE WHERE username = 'demoted'", $"""
                UPDATE events SET type = '{type}', detail = '{detail}', passkey_id = (
                    SELECT c.passkey_id FROM events c WHERE c.user_id = events.user_id AND c.type = 'console_signed_in')
                WHERE type = 'admin_revoked'
                """);

            Assert.Equal(
                (type, endsLinks ? 400 : 200, flagsSecrets ? 2 : 0),
                (type, (await EnrollmentTests.ChallengeAsync(server, admin.Invitation.Secret)).Status,
                    (await server.Database.ListUnreviewedAsync()).Count));
        }
    }

    [Theory]
    [BothStores]
    public async Task The_upgrade_ends_a_grant_that_came_after_a_step_up_with_a_removed_passkey(Store store)
    {
        var data = new ReleasedData("1.1.0", store);
        var grant = data.Held.Revoked!.LostPhone.OfflineGrantAfterSignOut;

        await using var server = await UpgradeAsync(store, data, "UPDATE events SET type = 'confirmed' WHERE type = 'signed_in'");

        Assert.False(await data.Held.Provider!.App(grant.App, server.Api).IsActiveAsync(grant.RefreshToken));
    }

    [Theory]
    [BothStores]
    public async Task The_upgrade_ends_the_earlier_grants_of_a_session_that_stepped_up_with_a_removed_passkey(Store store)
    {
        var data = new ReleasedData("1.1.0", store);
        var grant = data.Held.Provider!.OfflineGrant;
        var later = store == Store.Sqlite ? "1" : "interval '1 millisecond'";

        await using var server = await UpgradeAsync(store, data, $"""
            UPDATE grants SET session_id = (SELECT s.id FROM sessions s WHERE s.user_id = grants.user_id LIMIT 1);
            UPDATE sessions SET authenticated_at = authenticated_at + {later};
            INSERT INTO events (time, type, actor, outcome, user_id, passkey_id)
            SELECT s.authenticated_at, 'confirmed', 'user', 'success', s.user_id, e.passkey_id
            FROM sessions s, events e WHERE e.type = 'passkey_removed'
            """);

        Assert.False(await data.Held.Provider.App(grant.App, server.Api).IsActiveAsync(grant.RefreshToken));
    }

    [Theory]
    [BothStores]
    public async Task The_upgrade_recomputes_states_that_an_older_instance_left_wrong(Store store)
    {
        var data = new ReleasedData("1.1.0", store);
        await using var server = await data.CreateServerAsync();
        await data.LoadAsync(server);
        using var database = Unmigrated(server, store);
        Task<List<int>> StatesAsync() => database.QueryAsync("SELECT state FROM users ORDER BY id", row => row.GetInt32(0));
        var right = await StatesAsync();
        await database.QueryAsync("UPDATE users SET state = (state + 1) % 5", _ => true);
        Assert.NotEqual(right, await StatesAsync());

        await database.MigrateAsync();

        Assert.Equal(right, await StatesAsync());
    }

    private static async Task<(ReleasedData, TestServer)> UpgradeAsync(Store store)
    {
        var data = new ReleasedData("1.1.0", store);
        return (data, await UpgradeAsync(store, data));
    }

    /// <param name="edits">Turn the stored story into one that differs a little.</param>
    private static async Task<TestServer> UpgradeAsync(Store store, ReleasedData data, params string[] edits)
    {
        var server = await data.CreateServerAsync();
        await data.LoadAsync(server);
        foreach (var edit in edits)
        {
            using var database = Unmigrated(server, store);
            await database.QueryAsync(edit, _ => true);
        }

        await server.RestartAsync();
        return server;
    }

    private static Database Unmigrated(TestServer server, Store store) => Database.Create(
        Path.Combine(server.Folder, "data"),
        store == Store.Postgres ? DatabaseUrl.ToConnectionString(server.Get("database_url")) : null);
}
