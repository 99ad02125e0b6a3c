using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using PasskeyServer.Contracts;
using PasskeyServer.Features.Upkeep;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Domain.Audit;

public class AuditBoundTests
{
    [Theory]
    [BothStores]
    public async Task Repeated_refusals_are_one_row_until_something_else_happens(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var ada = await Person.RegisteredAsync(server.Api);
        var forged = await ForgeAsync(ada);

        await Task.WhenAll(Enumerable.Range(0, 30).Select(_ => server.Api.PostAsync("/v1/login/verify", forged)));
        (await ada.LogInAsync()).Is(200);
        (await server.Api.PostAsync("/v1/login/verify", forged)).IsRefused(401, "signature_invalid");

        var events = (await ada.Api.GetAsync("/v1/me/events")).Json["items"]!.AsArray();
        Assert.Equal(
            ["sign_in_refused ", "signed_in ", "sign_in_refused 30", "passkey_added ", "user_created "],
            events.Select(e => $"{e!["type"]} {e["count"]}"));
    }

    [Fact]
    public async Task A_refusal_on_a_later_day_is_news()
    {
        await using var server = await TestServer.StartAsync();
        var ada = await Person.RegisteredAsync(server.Api);
        foreach (var _ in Enumerable.Range(0, 2))
        {
            server.Clock.Jump(TimeSpan.FromDays(1));
            (await server.Api.PostAsync("/v1/login/verify", await ForgeAsync(ada))).IsRefused(401, "signature_invalid");
        }

        Assert.Equal(2, (await server.Admin.GetAsync("/v1/admin/events?type=sign_in_refused")).As<Page<AuditEvent>>().Items.Count);
    }

    [Theory]
    [BothStores]
    public async Task An_erasure_beside_sign_ins_and_refusals_fails_none_and_leaves_only_its_own_record(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        for (var round = 0; round < 5; round++)
        {
            var ada = await Person.RegisteredAsync(server.Api, change: device => device with { BackupEligible = true });
            var bodies = await Task.WhenAll(Enumerable.Range(0, 16).Select(i => i % 2 == 0 ? ForgeAsync(ada) : ada.PrepareLoginAsync()));

            var answers = await Task.WhenAll(bodies.Select((body, i) =>
                i == 4 ? server.Admin.DeleteAsync($"/v1/admin/users/{ada.Id}") : server.Api.PostAsync("/v1/login/verify", body)));

            Assert.All(answers, answer => Assert.InRange(answer.Status, 200, 401));
            var left = (await server.Admin.GetAsync($"/v1/admin/events?userId={ada.Id}")).As<Page<AuditEvent>>().Items;
            Assert.Equal(["user_deleted"], left.Select(e => e.Type));
        }
    }

    [Theory]
    [BothStores]
    public async Task Sign_ins_at_once_leave_no_more_than_the_most_sessions(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var ada = await Person.RegisteredAsync(server.Api, change: device => device with { BackupEligible = true });
        var bodies = await Task.WhenAll(Enumerable.Range(0, 150).Select(_ => ada.PrepareLoginAsync()));

        Assert.All(await Task.WhenAll(bodies.Select(body => server.Api.PostAsync("/v1/login/verify", body))), answer => answer.Is(200));

        Assert.Equal(100, (await server.Admin.GetAsync($"/v1/admin/users/{ada.Id}/sessions?limit=200")).As<Page<Session>>().Items.Count);
    }

    [Theory]
    [BothStores]
    public async Task A_flood_of_one_type_of_event_is_cut_to_the_newest_and_pushes_out_no_other(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        var ada = await Person.RegisteredAsync(server.Api);
        (await ada.LogInAsync()).Is(200);
        await server.Database.ChangeAsync(db => db.Database.ExecuteSqlRawAsync("""
            WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 10600)
            INSERT INTO events (time, type, actor, outcome, user_id) SELECT time, type, 'later', outcome, user_id FROM events, n
            WHERE type = 'signed_in'
            """));

        await server.Services.GetRequiredService<Sweeper>().SweepAsync(CancellationToken.None);

        var kept = await server.Database.ReadAsync(db => db.Events.Select(e => e.Type + " " + e.Actor).ToListAsync());
        Assert.Equal(
            [("passkey_added user", 1), ("signed_in later", 10_000), ("user_created user", 1)],
            kept.CountBy(text => text).Select(entry => (entry.Key, entry.Value)).Order());
    }

    private static async Task<LoginVerifyRequest> ForgeAsync(Person person)
    {
        var (body, other) = (await person.PrepareLoginAsync(), await person.PrepareLoginAsync());
        var response = body.Credential.Response with { Signature = other.Credential.Response.Signature };
        return body with { Credential = body.Credential with { Response = response } };
    }
}
