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

    private static async Task<Answer> WaitsForAsync(TestServer server, Func<PasskeyDb, Task> take, Func<Task<Answer>> send)
    {
        const string Waiting = "SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'";
        await using var db = await server.Database.OpenAsync();
        await using var holder = await db.Database.BeginTransactionAsync();
        await take(db);

        var answer = send();
        await Eventually.TrueAsync(
            async () => answer.IsCompleted || await server.Database.QueryAsync(Waiting, _ => true) is [_, ..], () => "Nothing happened.");

        Assert.False(answer.IsCompleted);
        await holder.CommitAsync();
        return await answer;
    }
}
