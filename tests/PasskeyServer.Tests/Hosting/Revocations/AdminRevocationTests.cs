using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using PasskeyServer.Contracts;
using PasskeyServer.Features.Upkeep;
using PasskeyServer.Storage;
using PasskeyServer.Tests.Features.Enrollments;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Hosting.Revocations;

public class AdminRevocationTests
{
    [Theory]
    [BothStores]
    public async Task However_an_admin_loses_the_console_their_links_end_and_nobody_elses(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        var bob = await Person.AdminAsync(server);
        string[] others = [await LinkAsync(await bob.OpenConsoleAsync(), bob), await LinkAsync(server.Admin, bob)];
        Func<string, Task<Answer>>[] ways =
        [
            path => server.Admin.PatchAsync(path, new { admin = false }),
            path => server.Admin.PatchAsync(path, new { disabled = true }),
            path => server.Admin.PostAsync($"{path}/reset"),
            path => server.Admin.DeleteAsync(path),
            path => server.Admin.DeleteAsync($"{path}/sessions"),
            path => server.Admin.DeleteAsync($"{path}/passkeys"),
        ];
        foreach (var revoke in ways)
        {
            var eve = await Person.AdminAsync(server);
            var link = await LinkAsync(await eve.OpenConsoleAsync(), bob);
            var begun = await new Person(server.Api).PrepareRegistrationAsync(new(EnrollmentToken: link));

            Assert.InRange((await revoke($"/v1/admin/users/{eve.Id}")).Status, 200, 204);

            (await server.Api.PostAsync("/v1/register/verify", begun)).IsRefused(400, ErrorCodes.EnrollmentInvalid);
            await Assert.AllAsync(others, async other => (await EnrollmentTests.ChallengeAsync(server, other)).Is(200));
        }
    }

    [Theory]
    [BothStores]
    public async Task A_link_of_an_unknown_admin_ends_when_any_admin_is_revoked(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        var (eve, bob) = (await Person.AdminAsync(server), await Person.RegisteredAsync(server.Api));
        var link = await LinkAsync(server.Admin, bob);
        await server.Database.ChangeAsync(db => db.Enrollments.ExecuteUpdateAsync(set => set.SetProperty(e => e.AdminId, Guid.Empty)));

        (await server.Admin.DeleteAsync($"/v1/admin/users/{bob.Id}/sessions")).Is(204);
        (await EnrollmentTests.ChallengeAsync(server, link)).Is(200);
        await eve.SetAdminAsync(server.Admin, false);
        (await EnrollmentTests.ChallengeAsync(server, link)).Is(400);
    }

    [Theory]
    [BothStores]
    public async Task A_former_admins_secrets_and_webhooks_are_listed_until_they_are_replaced(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        await using var receiver = await Receiver.StartedAsync();
        var (eve, bob) = (await Person.AdminAsync(server), await Person.AdminAsync(server));
        var (console, bobs) = (await eve.OpenConsoleAsync(), await bob.OpenConsoleAsync());
        var app = (await console.PostAsync("/v1/admin/apps", TestApp.Usual)).As<AdminApp>(201);
        (await bobs.PostAsync($"/v1/admin/apps/{app.Id}/secrets")).Is(201);
        var (made, redirected, _) =
            (await receiver.SubscribeAsync(console), await receiver.SubscribeAsync(bobs), await receiver.SubscribeAsync(bobs));
        (await console.PatchAsync(redirected.Path(), new { url = $"{receiver.Url}/eve" })).Is(200);
        async Task<List<AdminFinding>> ListedAsync() =>
            [.. (await bobs.GetAsync("/v1/admin/findings")).As<Page<AdminFinding>>().Items.Where(finding => finding.Topic == "admins")];
        Assert.Empty(await ListedAsync());

        await eve.SetAdminAsync(bobs, false);

        var (listed, doctor) = (await ListedAsync(), (await server.RunAsync("doctor")).Output);
        Assert.Equal(3, listed.Count);
        Assert.All([app.Secrets[0].Id, made.Id, redirected.Id], id =>
        {
            Assert.Contains(listed, finding => finding.Message.Contains(id) && finding.Message.Contains(eve.Username));
            Assert.Contains(id, doctor);
        });
        (await bobs.DeleteAsync($"/v1/admin/apps/{app.Id}/secrets/{app.Secrets[0].Id}")).Is(204);
        (await bobs.DeleteAsync(made.Path())).Is(204);
        Assert.Equal(0, (await server.RunAsync("webhooks", "rotate-secret", redirected.Id)).ExitCode);
        Assert.Empty(await ListedAsync());
    }

    [Fact]
    public async Task The_links_of_an_admin_key_end_when_that_key_is_taken_out()
    {
        const string Next = "the-next-admin-key-for-tests-0123456789";
        await using var server = await TestServer.StartAsync(Store.Sqlite, ("admin_api_key", $"{TestServer.AdminKey},{Next}"));
        var bob = await Person.RegisteredAsync(server.Api);
        var (leaked, kept) = (await LinkAsync(server.Admin, bob), await LinkAsync(server.Api.WithBearer(Next), bob));
        var begun = await new Person(server.Api).PrepareRegistrationAsync(new(EnrollmentToken: leaked.ToLowerInvariant()));

        server.Set(("admin_api_key", Next));
        await server.RestartAsync();

        (await EnrollmentTests.ChallengeAsync(server, leaked)).IsRefused(400, ErrorCodes.EnrollmentInvalid);
        (await server.Api.PostAsync("/v1/register/verify", begun)).IsRefused(400, ErrorCodes.EnrollmentInvalid);
        (await new Person(server.Api).RegisterAsync(new(EnrollmentToken: kept))).Is(201);
    }

    [Theory]
    [BothStores]
    public async Task A_long_history_is_erased_whole_despite_an_outage_and_not_at_all_for_the_last_admin(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        var ada = await Person.AdminAsync(server);
        var (id, console) = (Guid.Parse(ada.Id), await ada.OpenConsoleAsync());
        await server.Database.InsertAsync([.. Enumerable.Range(0, 2400).Select(i => new EventRow
        {
            Time = server.Clock.GetUtcNow().UtcDateTime, Type = "seeded", Actor = "admin", Outcome = EventRow.Success, Address = "::1",
            UserId = i % 2 == 0 ? id : null, ActorId = i % 2 == 0 ? null : id,
        })]);
        Task<int> PersonalAsync() => server.Database.ReadAsync(db => db.Events.CountAsync(e => e.Type == "seeded" && e.Address != null));

        (await console.DeleteAsync($"/v1/admin/users/{id}")).IsRefused(409, ErrorCodes.LastAdmin);
        Assert.Equal(2400, await PersonalAsync());

        await using (await Outage.OnDeleteAsync(server, "events", unless: "NOT EXISTS (SELECT 1 FROM events WHERE type = 'user_deleted')"))
        {
            (await server.Admin.DeleteAsync($"/v1/admin/users/{id}")).Is(503);
        }

        (await server.Admin.GetAsync($"/v1/admin/users/{id}")).Is(404);
        Assert.InRange(await PersonalAsync(), 1, 2399);
        await server.Services.GetRequiredService<Sweeper>().SweepAsync(CancellationToken.None);
        Assert.Equal(0, await PersonalAsync());
        Assert.Equal([EventTypes.UserDeleted], await server.Database.ReadAsync(db => db.Events.Where(e => e.UserId == id)
            .Select(e => e.Type).ToListAsync()));
    }

    private static async Task<string> LinkAsync(ApiClient admin, Person to) =>
        (await admin.PostAsync("/v1/admin/enrollments", new { to.Username, existing = true })).As<AdminEnrollment>(201).EnrollmentToken;
}
