using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using PasskeyServer.Contracts;
using PasskeyServer.Features.Upkeep;
using PasskeyServer.Storage;
using PasskeyServer.Tests.Features.Transfer;
using PasskeyServer.TestSupport;
using static PasskeyServer.TestSupport.TestBrowser;

namespace PasskeyServer.Tests.Hosting.Revocations;

public class AppRevocationTests
{
    private const int Many = (2 * AppAccess.BatchSize) + 7;

    [Theory]
    [BothStores]
    public async Task However_an_apps_grant_is_revoked_the_app_gets_one_logout(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        await using var receiver = await Receiver.StartedAsync();
        var settings = TestApp.Usual with { BackchannelLogoutUri = receiver.Url, Groups = ["staff"] };
        Dictionary<string, Func<TestApp, Person, AppTokens, Task<Answer>>> ways = new()
        {
            ["leaving the group"] = (_, ada, _) => server.Admin.DeleteAsync($"/v1/admin/groups/staff/members/{ada.Id}"),
            ["deleting the group"] = (_, _, _) => server.Admin.DeleteAsync("/v1/admin/groups/staff"),
            ["other groups"] = (app, _, _) => server.Admin.PutAsync($"/v1/admin/apps/{app.Id}", settings with { Groups = ["board"] }),
            ["a public app"] = (app, _, _) => server.Admin.PutAsync($"/v1/admin/apps/{app.Id}", settings with { Public = true }),
            ["deleting the app"] = (app, _, _) => server.Admin.DeleteAsync($"/v1/admin/apps/{app.Id}"),
            ["withdrawing"] = (app, ada, _) => ada.Api.DeleteAsync($"/v1/me/apps/{app.Id}"),
            ["erasure"] = (_, ada, _) => server.Admin.DeleteAsync($"/v1/admin/users/{ada.Id}"),
            ["a reused token"] = async (app, _, tokens) =>
            {
                (await app.RefreshAsync(new AppTokens(await app.RefreshAsync(tokens.Refresh)).Refresh)).Is(200);
                return await app.RefreshAsync(tokens.Refresh);
            },
        };

        foreach (var ((way, revoke), signedOut) in ways.SelectMany(_ => (bool[])[false, true], ValueTuple.Create))
        {
            var (app, ada) = (await TestApp.AddAsync(server, settings), await SignedInAsync(server));
            await ada.Person.JoinAsync(server.Admin, "staff");
            await app.SignInAsync(ada);
            var tokens = await app.SignInAsync(ada, "scope=openid offline_access");
            await (signedOut ? ada.Api.PostAsync("/v1/session/logout") : Task.CompletedTask);
            await server.DeliverAsync();
            receiver.Take();

            await revoke(app, ada.Person, tokens);
            await server.DeliverAsync();

            var told = receiver.Take().Select(posted => AppTokens.Part(posted.LogoutToken))
                .Where(claims => (string?)claims["aud"] == app.Id);
            Assert.Equal([$"{way} {signedOut} {tokens.Claims["sid"]}"], told.Select(claims => $"{way} {signedOut} {claims["sid"]}"));
        }
    }

    [Fact]
    public async Task An_app_that_has_given_up_its_tokens_still_hears_that_the_user_has_left_its_group()
    {
        await using var server = await TestServer.StartAsync();
        await using var receiver = await Receiver.StartedAsync();
        var app = await TestApp.AddAsync(server, TestApp.Usual with { BackchannelLogoutUri = receiver.Url, Groups = ["a", "b"] });
        var ada = await SignedInAsync(server);
        await ada.Person.JoinAsync(server.Admin, "a", "b");
        (await app.PostAsync("revoke", $"token={(await app.SignInAsync(ada)).Refresh}")).Is(200);

        foreach (var (group, logouts) in new[] { ("a", 0), ("b", 1) })
        {
            (await server.Admin.DeleteAsync($"/v1/admin/groups/{group}/members/{ada.Person.Id}")).Is(204);
            await server.DeliverAsync();
            Assert.Equal(logouts, receiver.All.Count);
        }
    }

    [Theory]
    [BothStores]
    public async Task A_large_app_or_group_goes_whole_and_every_logout_is_queued(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        var console = await (await Person.AdminAsync(server)).OpenConsoleAsync();
        Func<string, Task<Answer>>[] changes =
        [
            name => console.DeleteAsync($"/v1/admin/apps/{name}"),
            name => console.DeleteAsync($"/v1/admin/groups/{name}"),
            name => console.PutAsync($"/v1/admin/apps/{name}", Settings("nobody")),
        ];
        foreach (var (index, change) in changes.Index())
        {
            var name = await SeedAsync(server, $"large{index}");

            Assert.InRange((await change(name)).Status, 200, 204);

            Assert.Equal(0, await GrantsOfAsync(server, name));
            Assert.Equal(Many, await server.Database.ReadAsync(db => db.Logouts.CountAsync(l => l.AppId == name && l.SessionId == null)));
        }
    }

    [Theory]
    [BothStores]
    public async Task A_deletion_that_stops_after_its_first_batch_is_on_record_and_is_finished_later(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        var sweeper = server.Services.GetRequiredService<Sweeper>();
        foreach (var (kind, how) in ((string[])["app", "group"]).SelectMany(_ => (string[])["sweep", "repeat", "make"], ValueTuple.Create))
        {
            var name = await SeedAsync(server, $"{kind}-{how}");
            var path = $"/v1/admin/{kind}s/{name}";
            Task<int> RecordsAsync() =>
                server.Database.ReadAsync(db => db.Events.CountAsync(e => e.Type == $"{kind}_deleted" && e.Detail == name));
            await InterruptDeletionAsync(server, kind, name);

            Assert.Equal((Many - AppAccess.BatchSize, 1), (await GrantsOfAsync(server, name), await RecordsAsync()));

            await (how == "repeat" ? server.Admin.DeleteAsync(path)
                : how == "make" ? server.Admin.PutAsync(path, kind == "app" ? Settings(name) : null)
                : Task.CompletedTask);
            await (how == "sweep" ? sweeper.SweepAsync(CancellationToken.None) : Task.CompletedTask);

            Assert.Equal((0, 1), (await GrantsOfAsync(server, name), await RecordsAsync()));
            await sweeper.SweepAsync(CancellationToken.None);
            (await server.Admin.GetAsync(path)).Is(how == "make" ? 200 : 404);
        }
    }

    [Theory]
    [BothStores]
    public async Task A_change_that_meets_a_deletion_which_has_just_begun_counts_as_coming_after_it(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        var ada = await Person.AdminAsync(server);
        var console = await ada.OpenConsoleAsync();
        (DeletionKind Kind, string Path, object? Body, string Member)[] changes =
        [
            (DeletionKind.App, "/v1/admin/apps/old", TestApp.Usual, ""),
            (DeletionKind.Group, "/v1/admin/groups/old", null, ""),
            (DeletionKind.Group, "/v1/admin/groups/old", null, $"/members/{ada.Id}"),
        ];
        List<(int Change, int Read)> statuses = [];
        foreach (var (kind, path, body, member) in changes)
        {
            await server.Admin.PutAsync(path, body);
            server.Database.BeforeAccountWrite = () =>
            {
                server.Database.BeforeAccountWrite = () => Task.CompletedTask;
                return server.Database.InsertAsync(new PendingDeletionRow(kind, "old"));
            };

            statuses.Add(((await console.PutAsync(path + member, body)).Status, (await console.GetAsync(path)).Status));
        }

        Assert.Equal([(201, 200), (201, 200), (404, 404)], statuses);
    }

    [Theory]
    [BothStores]
    public async Task Consent_for_an_app_that_is_deleted_meanwhile_does_not_pass_to_a_new_one_with_its_id(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        var (app, ada) = (await TestApp.AddAsync(server), await SignedInAsync(server));
        var page = (await ada.GetAsync(app.AuthorizeUrl())).Is(200);
        server.Database.BeforeAccountWrite = async () =>
        {
            server.Database.BeforeAccountWrite = () => Task.CompletedTask;
            (await server.Admin.DeleteAsync($"/v1/admin/apps/{app.Id}")).Is(204);
            server.Clock.Jump(TimeSpan.FromSeconds(1));
            (await server.Admin.PutAsync($"/v1/admin/apps/{app.Id}", TestApp.Usual)).Is(201);
        };

        Assert.Equal("access_denied", Redirected(await ada.PressAsync(page))["error"]);
        Assert.False(await server.Database.ReadAsync(async db => await db.Grants.AnyAsync() || await db.Consents.AnyAsync()));
    }

    [Theory]
    [BothStores]
    public async Task What_is_half_deleted_admits_nobody_is_not_exported_and_can_be_restored(Store store)
    {
        foreach (var kind in (string[])["app", "group"])
        {
            await using var server = await TestServer.StartAsync(store);
            var app = await TestApp.AddAsync(server);
            var (name, ada) = (await SeedAsync(server, app.Id), await SignedInAsync(server));
            await ada.Person.JoinAsync(server.Admin, name);
            var (tokens, earlier) = (await app.SignInAsync(ada), await server.ExportAsync());
            var path = $"/v1/admin/{kind}s";

            await InterruptDeletionAsync(server, kind, name);

            Assert.True(await server.Database.ReadAsync(db => db.Grants.AnyAsync(g => g.UserId == Guid.Parse(ada.Person.Id))));
            Assert.InRange((await app.RefreshAsync(tokens.Refresh)).Status, 400, 401);
            (await server.Api.WithBearer(tokens.Access).GetAsync("/oauth/userinfo")).Is(401);
            (await server.Admin.GetAsync($"{path}/{name}")).Is(404);
            Assert.Empty((await server.Admin.GetAsync(path)).Is(200).Json["items"]!.AsArray());
            (await ada.Api.GetAsync($"/v1/session/gate/{name}")).Is(kind == "app" ? 200 : 403);
            await using var elsewhere = await TestServer.StartAsync();
            Assert.Equal(0, (await elsewhere.ImportAsync(await server.ExportAsync())).ExitCode);
            (await elsewhere.Admin.GetAsync($"{path}/{name}")).Is(404);
            (await server.ImportAsync(earlier, "--dry-run")).Says($"'{name}' was deleted here");

            Assert.Equal(0, (await server.ImportAsync(earlier, "--restore", $"{kind}:{name}")).ExitCode);
            await server.Services.GetRequiredService<Sweeper>().SweepAsync(CancellationToken.None);
            (await server.Admin.GetAsync($"{path}/{name}")).Is(200);
        }
    }

    [Theory]
    [BothStores]
    public async Task The_sweeper_finishes_a_narrowing_that_a_crash_cut_short(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        var name = await SeedAsync(server, "large");
        await server.Database.ChangeAsync(async db =>
        {
            await db.Memberships.OrderBy(m => m.UserId).Skip(3).ExecuteDeleteAsync();
            db.Add(new NarrowedAppRow(name));
        });

        await server.Services.GetRequiredService<Sweeper>().SweepAsync(CancellationToken.None);

        Assert.Equal(3, await GrantsOfAsync(server, name));
        Assert.False(await server.Database.ReadAsync(db => db.NarrowedApps.AnyAsync()));
    }

    private static AdminAppRequest Settings(string group) =>
        TestApp.Usual with { Groups = [group], BackchannelLogoutUri = $"http://127.0.0.1:{Machine.FreePort()}/" };

    private static async Task InterruptDeletionAsync(TestServer server, string kind, string name)
    {
        var isFirstBatch = $"(SELECT count(*) FROM grants WHERE app_id = '{name}') > {Many - AppAccess.BatchSize}";
        await using var outage = await Outage.OnDeleteAsync(server, "grants", unless: isFirstBatch);
        (await server.Admin.DeleteAsync($"/v1/admin/{kind}s/{name}")).Is(503);
    }

    private static Task<int> GrantsOfAsync(TestServer server, string appId) =>
        server.Database.ReadAsync(db => db.Grants.CountAsync(g => g.AppId == appId));

    /// <summary>An app and a group of one name. Each member has consented, and holds an offline grant.</summary>
    private static async Task<string> SeedAsync(TestServer server, string name)
    {
        (await server.Admin.PutAsync($"/v1/admin/groups/{name}")).Is(201);
        Assert.InRange((await server.Admin.PutAsync($"/v1/admin/apps/{name}", Settings(name))).Status, 200, 201);
        var now = server.Clock.GetUtcNow().UtcDateTime;

        // Their ids are lower than a real user's, who is therefore in the last batch.
        var ids = Enumerable.Range(0, Many).Select(_ => Guid.CreateVersion7(DateTimeOffset.UnixEpoch));
        await server.Database.InsertAsync([.. ids.SelectMany(id => new object[]
        {
            new UserRow
            {
                Id = id, Handle = id.ToByteArray(), Username = $"{id}", UsernameKey = $"{id}", DisplayName = "", CreatedAt = now,
                Memberships = [new(id, name)],
            },
            new ConsentRow(id, name, [], now),
            new GrantRow
            {
                Id = id, AppId = name, UserId = id, SessionId = id, Offline = true, Scopes = [], Resources = [], Proof = Proof.None,
                AuthenticatedAt = now, CodeHash = [], FamilyHash = [], CreatedAt = now, RotatedAt = now, ExpiresAt = now.AddDays(1),
            },
        })]);
        return name;
    }
}
