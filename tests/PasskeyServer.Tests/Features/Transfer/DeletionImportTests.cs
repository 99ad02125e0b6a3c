using System.Text.Json.Nodes;
using Microsoft.Extensions.DependencyInjection;
using PasskeyServer.Contracts;
using PasskeyServer.Features.Upkeep;
using PasskeyServer.Storage;
using PasskeyServer.Storage.Transfer;
using PasskeyServer.TestSupport;
using static PasskeyServer.Tests.Features.Transfer.Newcomer;

namespace PasskeyServer.Tests.Features.Transfer;

/// <summary>An import of an earlier file brings nothing back that was taken away since, unless the operator asks for it.</summary>
public sealed class DeletionImportTests
{
    [Theory]
    [BothStores]
    public async Task An_earlier_export_changes_nothing_even_after_the_audit_trail_has_forgotten(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        var (erased, ada) = (await Person.AdminAsync(server), await Person.RegisteredAsync(server.Api, "ada"));
        var (demoted, app, kept) = (await Person.AdminAsync(server), await TestApp.AddAsync(server), await TestApp.AddAsync(server));
        var secret = (await server.Admin.PostAsync($"/v1/admin/apps/{kept.Id}/secrets")).As<AppSecret>(201);
        var lost = (await ada.AddPasskeyAsync(new(server.Url))).As<Passkey>(201);
        await ada.JoinAsync(server.Admin, "interns", "staff");
        (await ada.Api.PostAsync("/v1/me/recovery-codes")).Is(201);
        var earlier = await server.ExportAsync();

        string[] deleted =
        [
            $"users/{erased.Id}", $"users/{ada.Id}/passkeys/{lost.Id}", $"users/{ada.Id}/sessions", "groups/interns",
            $"groups/staff/members/{ada.Id}", $"apps/{app.Id}", $"apps/{kept.Id}/secrets/{secret.Id}",
        ];
        foreach (var path in deleted)
        {
            (await server.Admin.DeleteAsync($"/v1/admin/{path}")).Is(204);
        }

        (await server.Admin.PatchAsync($"/v1/admin/users/{demoted.Id}", new { admin = false, disabled = true })).Is(200);
        await ForgetEventsAsync(server);
        var before = await File.ReadAllTextAsync(await server.ExportAsync());

        var rehearsal = await server.ImportAsync(earlier, "--dry-run");
        var run = (await server.ImportAsync(earlier)).Adds(users: 0, passkeys: 0, leftOut: 4).Says(
            $"'{erased.Username}' was erased here", $"--restore passkey:{lost.Id}", "'interns' was deleted here",
            $"'{app.Id}' was deleted here",
            $"'{kept.Id}' does not take the file's other secrets", "the admin role, being enabled.",
            "'ada' is here already, and does not take this from the file: the group 'interns', the group 'staff', recovery codes.");

        Assert.Equal(run.Error, rehearsal.Error);
        Assert.Equal(before, await File.ReadAllTextAsync(await server.ExportAsync()));
    }

    [Theory]
    [BothStores]
    public async Task Only_what_the_operator_names_is_restored_and_it_can_be_deleted_again(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        var (ada, bob) = (await Person.RegisteredAsync(server.Api, "Ada"), await Person.RegisteredAsync(server.Api, "bob"));
        var (cy, app) = (await Person.RegisteredAsync(server.Api), await TestApp.AddAsync(server));
        var lost = (await cy.AddPasskeyAsync(new(server.Url))).As<Passkey>(201);
        await ada.JoinAsync(server.Admin, "Staff");
        var earlier = await server.ExportAsync();
        string[] deleted = [$"users/{ada.Id}", $"users/{bob.Id}", $"users/{cy.Id}/passkeys/{lost.Id}", "groups/Staff", $"apps/{app.Id}"];
        foreach (var path in deleted)
        {
            (await server.Admin.DeleteAsync($"/v1/admin/{path}")).Is(204);
        }

        (await server.ImportAsync(earlier, "--restore", "ada")).Fails("is not user:NAME", exitCode: 2);
        (await server.ImportAsync(earlier, "--restore", "user:ADA", "--restore", "group:staff", "--restore", $"passkey:{lost.Id}"))
            .Adds(users: 1, passkeys: 2, leftOut: 2).Says("'bob' was erased", $"'{app.Id}' was deleted");
        Assert.Equal(["Staff"], (await ada.LogInAsync()).As<SignIn>().User.Groups!);

        (await server.Admin.DeleteAsync($"/v1/admin/users/{ada.Id}")).Is(204);
        (await server.ImportAsync(earlier, "--restore", $"app:{app.Id}")).Adds(users: 0, passkeys: 0, leftOut: 2);
        (await server.ImportAsync(earlier, "--restore", "all")).Adds(users: 2, passkeys: 2);
        (await server.ImportAsync(earlier)).Adds(users: 0, passkeys: 0);
    }

    [Fact]
    public async Task Restoring_a_user_who_is_not_erased_brings_nothing_back_and_each_item_without_a_match_is_reported()
    {
        await using var server = await TestServer.StartAsync();
        var bea = await Person.RegisteredAsync(server.Api, "bea");
        var lost = (await bea.AddPasskeyAsync(new(server.Url))).As<Passkey>(201);
        var earlier = await server.ExportAsync();
        (await server.Admin.DeleteAsync($"/v1/admin/users/{bea.Id}/passkeys/{lost.Id}")).Is(204);

        (await server.ImportAsync(earlier, "--restore", "user:bea")).Adds(users: 0, passkeys: 0, leftOut: 2)
            .Says("stays removed", "--restore user:bea: It matches nothing");
        string[] items = ["user:Typo", "group:typo", "app:typo", "passkey:AAAA"];
        (await server.ImportAsync(earlier, [.. items.Append("all").SelectMany(item => new[] { "--restore", item })]))
            .Adds(users: 0, passkeys: 1, leftOut: 4).Says([.. items.Select(item => $"--restore {item}: It matches nothing")]);
    }

    [Fact]
    public async Task An_erased_user_comes_back_with_the_passkeys_of_all_their_rows()
    {
        await using var server = await TestServer.StartAsync();
        var first = new Newcomer(server, "ada");
        var second = new Newcomer(server, "ada", first.Passkey.UserHandle);
        var file = server.Save(CsvHeader, first.CsvRow, second.CsvRow);
        (await server.ImportAsync(file)).Adds(users: 1, passkeys: 2);
        var path = $"/v1/admin/users/{(await first.SignsInAsync()).User.Id}";
        (await server.Admin.DeleteAsync($"{path}/passkeys")).Is(204);
        (await server.Admin.DeleteAsync(path)).Is(204);

        (await server.ImportAsync(file, "--restore", "user:ada")).Adds(users: 1, passkeys: 2);
    }

    [Theory]
    [BothStores]
    public async Task A_user_from_another_server_stays_erased_by_handle_and_by_external_id_and_the_name_is_free(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        var (ada, bob) = (new Newcomer(server, "ada"), new Newcomer(server, "bob"));
        const string Header = $"{CsvHeader},external_id";
        (await server.ImportAsync(server.Save(Header, $"{ada.CsvRow},", $"{bob.CsvRow},7"))).Adds(users: 2, passkeys: 2);
        foreach (var name in (string[])["ada", "bob"])
        {
            Assert.Equal(0, (await server.RunAsync("users", "delete", name)).ExitCode);
        }

        // Each has since made a further passkey on the old server.
        var (sameHandle, sameId) = (new Newcomer(server, "ada", ada.Passkey.UserHandle), new Newcomer(server, "robert"));
        var namesake = new Newcomer(server, "bob");
        var later = server.Save(Header, $"{ada.CsvRow},", $"{sameHandle.CsvRow},", $"{sameId.CsvRow},7", $"{namesake.CsvRow},8");

        (await server.ImportAsync(later)).Adds(users: 1, passkeys: 1, leftOut: 3).Says("'ada' was erased", "'robert' was erased");
        await sameHandle.IsUnknownAsync();
        await namesake.SignsInAsync();
    }

    [Theory]
    [BothStores]
    public async Task What_was_deleted_under_an_earlier_release_stays_deleted(Store store)
    {
        var data = new ReleasedData("1.1.0", store);
        await using var server = await data.CreateServerAsync();
        await data.LoadAsync(server);
        await server.RestartAsync();
        await ForgetEventsAsync(server);
        var (revoked, before) = (data.Held.Revoked!, await File.ReadAllTextAsync(await server.ExportAsync()));

        var run = await server.ImportAsync(await data.CopyExportAsync(server, "earlier-export.jsonl"));

        run.Adds(users: 0, passkeys: 0, leftOut: 4).Says(
            $"'{revoked.ErasedAdmin.Passkey.Username}' was erased", $"passkey:{revoked.LostPhone.Passkey.Id}",
            $"'{revoked.DeletedGroup}' was deleted", $"'{revoked.DeletedApp}' was deleted", "other secrets", "the admin role",
            $"the group '{revoked.EndedMembership.Group}'", "recovery codes");
        Assert.Equal(before, await File.ReadAllTextAsync(await server.ExportAsync()));
    }

    [Theory]
    [BothStores]
    public async Task Earlier_deletions_are_recorded_beyond_one_batch(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        await server.Database.InsertAsync([.. Enumerable.Range(0, EarlierDeletions.BatchSize + 1).Select(_ => new EventRow
        {
            Time = DateTime.UnixEpoch, Type = EventTypes.UserDeleted, Actor = "admin", Outcome = EventRow.Success, UserId = Guid.NewGuid(),
        })]);
        await server.Database.CommitAsync(new Sql("DELETE FROM facts WHERE name = 'earlier_deletions'"));

        await server.RestartAsync();

        Assert.Equal(
            [EarlierDeletions.BatchSize + 1], await server.Database.QueryAsync("SELECT count(*) FROM deletions", row => row.GetInt64(0)));
    }

    [Fact]
    public async Task What_a_later_file_says_of_an_account_that_is_here_is_not_dropped_in_silence()
    {
        var server = await TestServer.SharedAsync();
        var ada = new Newcomer(server);
        const string Header = $"{CsvHeader},disabled,email,email_verified";
        var first = server.Save(Header, $"{ada.CsvRow},,,");
        (await server.ImportAsync(first)).Adds(users: 1, passkeys: 1);

        Assert.Equal("", (await server.ImportAsync(first)).Error);
        (await server.ImportAsync(server.Save(Header, $"{ada.CsvRow},yes,ada@example.org,yes")))
            .Says("being disabled, the e-mail address 'ada@example.org'.");
    }

    [Fact]
    public async Task A_member_of_an_export_that_is_not_read_is_named()
    {
        await using var server = await TestServer.StartAsync();
        await Person.RegisteredAsync(server.Api);
        var lines = await File.ReadAllLinesAsync(await server.ExportAsync());
        Assert.Equal("", (await server.ImportAsync(server.Save(lines))).Error);
        var user = JsonNode.Parse(lines[1])!;
        (user["disable"], user["passkeys"]![0]!["counter"]) = (true, 7);

        (await server.ImportAsync(server.Save(lines[0], user.ToJsonString(), lines[2]))).Says("'passkeys.counter', 'user.disable'.");
    }

    private static async Task ForgetEventsAsync(TestServer server)
    {
        server.Clock.Jump(TimeSpan.FromDays(100));
        await server.Services.GetRequiredService<Sweeper>().SweepAsync(default);
        Assert.Empty((await server.Admin.GetAsync("/v1/admin/events?type=user_deleted")).As<Page<AuditEvent>>().Items);
    }
}
