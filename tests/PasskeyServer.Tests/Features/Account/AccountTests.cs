using Microsoft.Extensions.DependencyInjection;
using PasskeyServer.Contracts;
using PasskeyServer.Features.Upkeep;
using PasskeyServer.Storage;
using PasskeyServer.Tests.Features.Sessions;
using PasskeyServer.Tests.Platform.Http;
using PasskeyServer.Tests.Storage;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Features.Account;

public class AccountTests
{
    [Theory]
    [BothStores]
    public async Task A_user_changes_names_and_keeps_the_passkey(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var (ada, other) = (await Person.RegisteredAsync(server.Api), await Person.RegisteredAsync(server.Api));
        var name = new Person(server.Api).Username;

        (await ada.Api.PatchAsync("/v1/me", new { username = other.Username.ToUpperInvariant(), displayName = "x" }))
            .IsRefused(409, "username_taken");
        (await ada.Api.PatchAsync("/v1/me", new { username = "a\u202Eb" })).IsRefused(400, "invalid_username");
        Assert.Equal(name, (await ada.Api.PatchAsync("/v1/me", new { username = name })).As<User>().DisplayName);
        (await ada.Api.PatchAsync("/v1/me", new { displayName = "Ada 👩‍💻" })).Is(200);

        var user = (await ada.LogInAsync(new(name))).As<SignIn>().User;
        Assert.Equal((name, "Ada 👩‍💻"), (user.Username, user.DisplayName));
    }

    [Fact]
    public async Task A_stale_session_may_change_the_display_name_but_not_the_username()
    {
        await using var server = await TestServer.StartAsync(Store.Sqlite, ("editable_names", "all"));
        var ada = await Person.RegisteredAsync(server.Api);
        server.Clock.Advance(TimeSpan.FromSeconds(301));

        (await ada.Api.PatchAsync("/v1/me", new { username = ada.Username, displayName = "Ada" })).Is(200);
        (await ada.Api.PatchAsync("/v1/me", new { username = "other" })).IsRefused(403, "reauthentication_required");
    }

    [Theory]
    [BothStores]
    public async Task Sessions_are_listed_with_device_and_last_use_and_can_be_revoked(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        var phone =
            server.Api.With("User-Agent", "Mozilla/5.0 (iPhone; CPU iPhone OS 18_0 like Mac OS X) Version/18.0 Mobile/15E148 Safari/604.1");
        var ada = await Person.RegisteredAsync(phone);
        var onPhone = ada.Api;
        server.Clock.Advance(TimeSpan.FromMinutes(6));
        (await onPhone.GetAsync("/v1/me")).Is(200);
        var onLaptop = await ada.LogInWithCookieAsync();

        var sessions = (await onLaptop.GetAsync("/v1/me/sessions")).As<Page<Session>>().Items;

        Assert.Equal([true, false], sessions.Select(session => session.Current));
        Assert.Equal(("Safari", "iOS"), (sessions[1].Browser, sessions[1].Platform));
        Assert.Equal(TimeSpan.FromMinutes(6), sessions[1].LastUsedAt - sessions[1].CreatedAt);
        (await onLaptop.DeleteAsync($"/v1/me/sessions/{sessions[1].Id}")).Is(204);
        (await onPhone.GetAsync("/v1/me")).IsRefused(401, "unauthenticated");
        (await RefreshTests.RefreshAsync(server, ada.Latest.RefreshToken)).IsRefused(401, "unauthenticated");
    }

    [Theory]
    [BothStores]
    public async Task The_101st_session_ends_the_oldest(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        var ada = await Person.RegisteredAsync(server.Api);
        var link = (await ada.Api.PostAsync("/v1/me/enrollments")).As<Enrollment>(201);
        List<ApiClient> sessions = [ada.Api];
        for (var i = 0; i < 101; i++)
        {
            server.Clock.Advance(TimeSpan.FromMilliseconds(1));
            await (i < 100 ? ada.LogInAsync() : ada.RegisterAsync(new(EnrollmentToken: link.EnrollmentToken)));
            sessions.Add(ada.Api);
            Assert.Equal(i < 99 ? 200 : 401, (await sessions[Math.Max(0, i - 99)].GetAsync("/v1/me")).Status);
        }

        Assert.Equal(100, (await Pages.ReadAllAsync<Session>(sessions[2], "/v1/me/sessions?limit=40")).Count);
    }

    [Theory]
    [BothStores]
    public async Task Deleting_an_account_leaves_nothing_of_it_but_its_id(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        var invited =
            new { username = "secret-name", displayName = "secret-display", email = "secret-mail@example.org", externalId = "secret-id" };
        var token = (await server.Admin.PostAsync("/v1/admin/enrollments", invited)).As<AdminEnrollment>(201).EnrollmentToken;
        var ada = new Person(server.Api.With("User-Agent", "secret-agent"), "secret-name");
        (await ada.RegisterAsync(new(EnrollmentToken: token))).Is(201);
        (await ada.AddPasskeyAsync(name: "secret-key-name")).Is(201);
        (await ada.Api.PostAsync("/v1/me/recovery-codes")).Is(201);
        Assert.Contains("secret-agent", await StorageTests.DumpAsync(server.Database));

        (await ada.Api.DeleteAsync("/v1/me")).Is(204);

        var remains = await StorageTests.DumpAsync(server.Database) + (store == Store.Sqlite ? await ReadSqliteFilesAsync(server) : "");
        Assert.DoesNotContain("secret-", remains);
        Assert.DoesNotContain(Convert.ToHexString(ada.Authenticator.Credentials[0].Id), remains);
        var record = Assert.Single((await server.Admin.GetAsync("/v1/admin/events")).As<Page<AuditEvent>>().Items);
        Assert.Equal(("user_deleted", ada.Id, null), (record.Type, record.UserId, record.Address));
        (await ada.LogInAsync(new())).IsRefused(401, "credential_unknown");
    }

    [Fact]
    public async Task A_request_that_is_meant_for_another_user_changes_nothing()
    {
        var server = await TestServer.SharedAsync();
        var (shown, signedIn) = (await Person.RegisteredAsync(server.Api), await Person.RegisteredAsync(server.Api));
        var browser = await signedIn.LogInWithCookieAsync();

        (await browser.With(ApiHeaders.User, shown.Id).DeleteAsync("/v1/me")).IsRefused(409, ErrorCodes.AccountChanged);
        (await browser.With(ApiHeaders.User, "nobody").PostAsync("/v1/me/recovery-codes")).IsRefused(409, ErrorCodes.AccountChanged);
        (await browser.With(ApiHeaders.User, signedIn.Id).DeleteAsync("/v1/me")).Is(204);
    }

    [Fact]
    public async Task What_a_long_reader_kept_of_a_deleted_account_goes_at_a_later_sweep()
    {
        await using var server = await TestServer.StartAsync();
        var sweeper = server.Services.GetRequiredService<Sweeper>();
        await sweeper.SweepAsync(CancellationToken.None);
        var ada = await Person.RegisteredAsync(server.Api, "secret-name");
        await using var reader = await server.Database.ConnectAsync();
        await reader.ScalarAsync("BEGIN; SELECT count(*) FROM users");
        (await ada.Api.DeleteAsync("/v1/me")).Is(204);
        await reader.ScalarAsync("ROLLBACK");
        Assert.Contains("secret-name", await ReadSqliteFilesAsync(server));

        server.Clock.Advance(Sweeper.ScrubInterval);
        await sweeper.SweepAsync(CancellationToken.None);

        Assert.DoesNotContain("secret-name", await ReadSqliteFilesAsync(server));
    }

    [Fact]
    public async Task Forward_auth_names_the_user_in_headers_that_stay_text()
    {
        var server = await TestServer.SharedAsync();
        var ada = await Person.RegisteredAsync(server.Api);
        (await ada.Api.PatchAsync("/v1/me", new { displayName = "Zoë \"100%\" <b> 😀" })).Is(200);
        (await ada.Api.PatchAsync("/v1/me", new { displayName = "a\r\nRemote-User: admin" })).IsRefused(400, "invalid_request");

        var answer = (await ada.Api.GetAsync("/v1/session/check")).Is(200);

        Assert.Equal((ada.Id, ""), (answer.Header("Remote-User"), answer.Header("Remote-Email")));
        Assert.Equal("Zo%C3%AB \"100%25\" <b> %F0%9F%98%80", answer.Header("Remote-Name"));
    }

    // Through another process: closing a file here would release this process's SQLite locks on it.
    private static async Task<string> ReadSqliteFilesAsync(TestServer server) =>
        (await Machine.RunAsync("cat", Directory.GetFiles(Path.Combine(server.Folder, "data"), "passkeys.db*"))).EnsureSuccess().Output;
}
