using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using Npgsql;
using PasskeyServer.Storage;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Storage;

/// <summary>Holds a lock on PostgreSQL, and sees who waits for it. On SQLite, writers take turns anyway.</summary>
public class LockTests
{
    [Fact]
    public async Task A_sign_in_waits_for_its_users_lock_and_a_link_for_its_mailboxs()
    {
        await using var inbox = await Inbox.StartAsync();
        await using var server = await TestServer.StartAsync(Store.Postgres, inbox.Variables);
        var ada = await Person.RegisteredAsync(server.Api);

        (await WaitsForAsync(server, db => db.RunAsync(Locks.User(Guid.Parse(ada.Id))), () => ada.LogInAsync())).Is(200);
        (await WaitsForAsync(
            server,
            db => db.RunAsync(Locks.Mailbox("ada@mühle.example")),
            () => ada.Api.PostAsync("/v1/me/email", new { email = "ada@xn--mhle-0ra.example" }))).Is(202);
    }

    [Fact]
    public async Task An_admin_who_steps_down_waits_for_another_who_does()
    {
        await using var server = await TestServer.StartAsync(Store.Postgres);
        var (ada, _) = (await Person.AdminAsync(server), await Person.AdminAsync(server));
        var (console, path) = (await ada.OpenConsoleAsync(), $"/v1/admin/users/{ada.Id}");

        (await WaitsForAsync(server, db => db.RunAsync(Locks.Admins), () => console.PatchAsync(path, new { admin = false }))).Is(200);
    }

    [Fact]
    public async Task Admins_are_revoked_in_turn_since_each_may_have_made_a_link_for_the_other()
    {
        await using var server = await TestServer.StartAsync(Store.Postgres);
        var path = $"/v1/admin/users/{(await Person.AdminAsync(server)).Id}";

        (await WaitsForAsync(server, db => db.RunAsync(Locks.Admins), () => server.Admin.PatchAsync(path, new { disabled = true }))).Is(200);
    }

    [Theory]
    [InlineData("DELETE", "apps/wiki")]
    [InlineData("DELETE", "groups/staff")]
    [InlineData("PUT", "apps/wiki")]
    public async Task Revoking_an_apps_grants_gives_way_to_a_user_who_takes_the_same_rows_in_another_order(string method, string path)
    {
        await using var server = await TestServer.StartAsync(Store.Postgres);
        var settings = TestApp.Usual with { Groups = ["staff"], BackchannelLogoutUri = $"http://127.0.0.1:{Machine.FreePort()}/" };
        var (app, ada) = (await TestApp.AddAsync(server, settings), await TestBrowser.SignedInAsync(server));
        await ada.Person.JoinAsync(server.Admin, "staff");
        await app.SignInAsync(ada);
        path = $"/v1/admin/{path.Replace("wiki", app.Id)}";

        var answer = await WaitsForAsync(
            server,
            db => db.RunAsync(new Sql("UPDATE grants SET offline = offline")),
            () => method == "PUT" ? server.Admin.PutAsync(path, settings with { Groups = ["board"] }) : server.Admin.DeleteAsync(path),
            then: db => db.RunAsync(new Sql("UPDATE logouts SET tries = tries")));

        Assert.InRange(answer.Status, 200, 204);
        Assert.False(await server.Database.ReadAsync(db => db.Grants.AnyAsync()));
    }

    [Fact]
    public async Task A_change_that_waited_sees_the_revocation_whatever_the_databases_default_isolation()
    {
        await using var server = await TestServer.StartAsync(Store.Postgres);
        server.Set(("database_url", $"{server.Get("database_url")}&options=-c%20default_transaction_isolation%3Dserializable"));
        await server.RestartAsync();
        var ada = await Person.RegisteredAsync(server.Api);
        var id = Guid.Parse(ada.Id);
        async Task RevokeAsync(PasskeyDb db)
        {
            await db.RunAsync(Locks.User(id));
            await db.Sessions.Where(s => s.UserId == id).ExecuteDeleteAsync();
        }

        Assert.Equal(["serializable"], await server.Database.QueryAsync("SHOW default_transaction_isolation", row => row.GetString(0)));
        (await WaitsForAsync(server, RevokeAsync, () => ada.AddPasskeyAsync(new(server.Url)))).IsRefused(401, "unauthenticated");
    }

    [Fact]
    public async Task The_sweeper_gives_way_to_a_change()
    {
        await using var server = await TestServer.StartAsync(Store.Postgres);
        await Person.RegisteredAsync(server.Api);
        await using var db = await server.Database.OpenAsync();
        await using var change = await db.Database.BeginTransactionAsync();
        await db.Sessions.ExecuteDeleteAsync();

        var fault = await Assert.ThrowsAnyAsync<Exception>(() =>
            server.Services.GetRequiredService<SweepStore>().SweepSessionsAsync(DateTime.UtcNow.AddYears(1), default));

        Assert.Equal(PostgresErrorCodes.LockNotAvailable, Database.FaultBehind(fault)?.SqlState);
    }

    private static async Task<Answer> WaitsForAsync(
        TestServer server, Func<PasskeyDb, Task> take, Func<Task<Answer>> send, Func<PasskeyDb, Task>? then = null)
    {
        const string Waiting = "SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'";
        await using var db = await server.Database.OpenAsync();
        await using var holder = await db.Database.BeginTransactionAsync();
        await take(db);

        var answer = send();
        await Eventually.TrueAsync(
            async () => answer.IsCompleted || await server.Database.QueryAsync(Waiting, _ => true) is [_, ..], () => "Nothing happened.");

        Assert.False(answer.IsCompleted);
        await (then?.Invoke(db) ?? Task.CompletedTask);
        await holder.CommitAsync();
        return await answer;
    }
}
