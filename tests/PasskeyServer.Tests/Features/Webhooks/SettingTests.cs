using System.Text;
using Microsoft.EntityFrameworkCore;
using PasskeyServer.Contracts;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Features.Webhooks;

public class SettingTests
{
    [Theory]
    [InlineData("""{}""", "url")]
    [InlineData("""{"url":""}""", "not a web address")]
    [InlineData("""{"url":"file:///etc/hosts"}""", "not a web address")]
    [InlineData("""{"url":"http://localhost:9/\r\nX: y"}""", "not a web address")]
    [InlineData("""{"url":"http://ada:pw@localhost:9/"}""", "user name")]
    [InlineData("""{"url":"http://localhost:9/a,http://localhost:9/b"}""", "several addresses")]
    [InlineData("""{"url":"http://localhost:9/","types":["user.created"]}""", "'user.created', which is no event type. Choose from user_")]
    [InlineData("""{"url":"http://localhost:9/","types":[null]}""", "types")]
    public async Task Bad_settings_are_refused_with_their_cause(string body, string cause)
    {
        var server = await TestServer.SharedAsync();

        Assert.Contains(cause, (await server.Admin.PostAsync("/v1/admin/webhooks", body)).IsRefused(400, ErrorCodes.InvalidRequest));
    }

    [Fact]
    public async Task A_stored_URL_that_looks_like_several_can_be_written_back_but_not_changed_to_another_such()
    {
        await using var hooked = await Hooked.StartAsync();
        var url = $"{hooked.Hook.Url}a,{hooked.Hook.Url}b";
        await hooked.Server.Database.ChangeAsync(db => db.Database.ExecuteSqlAsync($"UPDATE webhooks SET url = {url}"));

        await hooked.ChangeAsync(new(url, Paused: true));
        (await hooked.Server.Admin.PatchAsync(hooked.Hook.Path(), new { url = $"{url}c" })).IsRefused(400, ErrorCodes.InvalidRequest);
    }

    [Fact]
    public async Task A_change_leaves_the_rest_as_it_is_and_is_recorded_without_the_URL()
    {
        await using var hooked = await Hooked.StartAsync(Store.Sqlite, EventTypes.SignedIn);
        var (admin, path) = (hooked.Server.Admin, hooked.Hook.Path());

        Assert.Equal([EventTypes.SignedIn], (await admin.PatchAsync(path, new { paused = true })).As<Webhook>().Types);
        (await admin.PatchAsync(path, new { paused = true, types = hooked.Hook.Types })).Is(200);
        (await admin.PatchAsync(path, new { url = "nowhere" })).IsRefused(400, ErrorCodes.InvalidRequest);
        (await admin.PatchAsync(path, """{"types":[]}""")).Is(200);

        var listed = Assert.Single((await admin.GetAsync("/v1/admin/webhooks")).As<Page<Webhook>>().Items);
        Assert.Equal((hooked.Receiver.Url, true, null, null), (listed.Url, listed.Paused, listed.Types, listed.Secret));
        (await admin.DeleteAsync(path)).Is(204);
        Answer[] gone = [await admin.GetAsync(path), await admin.DeleteAsync(path), await admin.PostAsync($"{path}/secrets")];
        Assert.All(gone, answer => answer.IsRefused(404, ErrorCodes.NotFound));
        var events = (await admin.GetAsync("/v1/admin/events")).As<Page<AuditEvent>>().Items;
        Assert.Equal(["webhook_deleted", "webhook_updated", "webhook_updated", "webhook_created"], events.Select(item => item.Type));
        Assert.All(events, item => Assert.Equal(listed.Id, item.Detail));
    }

    [Fact]
    public async Task A_new_URL_more_types_and_resuming_need_the_console_s_passkey_check_to_be_recent()
    {
        await using var hooked = await Hooked.StartAsync();
        var (admin, path, url) = (await Person.AdminAsync(hooked.Server), hooked.Hook.Path(), hooked.Hook.Url);
        var stale = await admin.OpenConsoleAsync();
        hooked.Server.Clock.Jump(TimeSpan.FromSeconds(301));

        (await stale.PatchAsync(path, """{"types":[],"paused":false}""")).Is(200);
        (await stale.PatchAsync(path, """{"types":["signed_in","user_deleted"]}""")).Is(200);
        (await stale.PatchAsync(path, new { url, types = (string[])[EventTypes.SignedIn], paused = true })).Is(200);

        object[] wider = [new { url = url + "2" }, """{"types":["user_deleted"]}""", """{"types":[]}""", new { paused = false }];
        foreach (var change in wider)
        {
            (await stale.PatchAsync(path, change)).IsRefused(403, ErrorCodes.ReauthenticationRequired);
        }

        Assert.True(await hooked.StatusAsync() is { Paused: true, Types: [EventTypes.SignedIn] } hook && hook.Url == url);
        var fresh = await admin.OpenConsoleAsync();
        await Assert.AllAsync(wider, async change => (await fresh.PatchAsync(path, change)).Is(200));
    }

    [Theory]
    [BothStores]
    public async Task Each_old_secret_signs_for_its_own_day_and_one_too_many_is_refused(Store store)
    {
        await using var hooked = await Hooked.StartAsync(store, EventTypes.UserUpdated);
        var (admin, path) = (hooked.Server.Admin, $"{hooked.Hook.Path()}/secrets");
        List<string?> secrets = [hooked.Hook.Secret];
        for (var i = 0; i < 5; i++)
        {
            secrets.Insert(0, (await admin.PostAsync(path)).As<Webhook>(201).Secret);
            hooked.Server.Clock.Jump(TimeSpan.FromHours(1));
        }

        Assert.Contains("revoke-old-secrets", (await admin.PostAsync(path)).IsRefused(409, "too_many_secrets"));
        await AssertSignedWithAsync(hooked, secrets);

        hooked.Server.Clock.Jump(TimeSpan.FromHours(19));
        await AssertSignedWithAsync(hooked, secrets[..5]);
        await AssertSignedWithAsync(hooked, [(await admin.PostAsync(path)).As<Webhook>(201).Secret, .. secrets[..5]]);
    }

    [Theory]
    [BothStores]
    public async Task Old_secrets_can_be_revoked_at_once_and_do_not_come_back(Store store)
    {
        await using var hooked = await Hooked.StartAsync(store, EventTypes.UserUpdated);
        var (admin, path) = (hooked.Server.Admin, $"{hooked.Hook.Path()}/secrets");
        var second = (await admin.PostAsync(path)).As<Webhook>(201).Secret;

        Assert.Null((await admin.DeleteAsync($"{path}/old")).As<Webhook>().OldSecretExpiresAt);
        await AssertSignedWithAsync(hooked, [second]);

        var third = (await admin.PostAsync(path)).As<Webhook>(201).Secret;
        await AssertSignedWithAsync(hooked, [third, second]);
        Assert.Equal(0, (await hooked.Server.RunAsync("webhooks", "revoke-old-secrets", hooked.Hook.Id)).ExitCode);
        await AssertSignedWithAsync(hooked, [third]);
    }

    [Fact]
    public async Task After_a_rotation_both_secrets_sign_for_a_day()
    {
        await using var hooked = await Hooked.StartAsync();
        var rotated = (await hooked.Server.Admin.PostAsync($"{hooked.Hook.Path()}/secrets")).As<Webhook>(201);

        await hooked.Server.DeliverAsync(TimeSpan.FromHours(23));
        await hooked.RecordAsync("a1");
        await hooked.Server.DeliverAsync(TimeSpan.FromHours(1));

        var (within, after) = hooked.Receiver.Take() is [var first, var second] ? (first, second) : default;
        Assert.Equal(
            $"{Hooked.Signature(within, rotated.Secret)} {Hooked.Signature(within, hooked.Hook.Secret)}",
            within.Headers["webhook-signature"]);
        Assert.Equal(Hooked.Signature(after, rotated.Secret), after.Headers["webhook-signature"]);
        Assert.NotEqual(hooked.Hook.Secret, rotated.Secret);
        Assert.Equal(rotated.CreatedAt.AddDays(1), rotated.OldSecretExpiresAt);
    }

    [Fact]
    public async Task A_secret_is_stored_encrypted_follows_a_new_secret_key_and_is_lost_in_a_reset()
    {
        await using var hooked = await Hooked.StartAsync(Store.Sqlite, EventTypes.UserUpdated);
        var (server, receiver, hook) = hooked;
        var (stored, text) = ((await server.Database.ReadAsync(db => db.Webhooks.SingleAsync())).Secret, hook.Secret!["whsec_".Length..]);
        Assert.Equal((-1, -1), (stored.IndexOf(Convert.FromBase64String(text)), stored.IndexOf(Encoding.ASCII.GetBytes(text))));

        server.Set(("secret_key", "a-later-secret-key-0123456789abcdef-0123"));
        await server.RestartAsync();
        File.Delete(Path.Combine(server.Folder, "data", "secret.key"));
        await server.RestartAsync();
        await hooked.RecordAsync("a1");
        await server.DeliverAsync();
        var posted = Assert.Single(receiver.Take());
        Assert.Equal(Hooked.Signature(posted, hook.Secret), posted.Headers["webhook-signature"]);

        Assert.Contains($"webhooks rotate-secret {hook.Id}", (await server.RunAsync("keys", "reset")).Output);
        await server.RestartAsync();
        await hooked.RecordAsync("a2");
        Assert.Equal("", await hooked.DeliverAsync());
        Assert.Contains("rotate-secret", (await hooked.StatusAsync()).LastFailure!.Cause);

        var rotated = (await server.Admin.PostAsync($"{hook.Path()}/secrets")).As<Webhook>(201);
        await server.DeliverAsync(TimeSpan.FromSeconds(5));
        posted = Assert.Single(receiver.Take());
        Assert.Equal(Hooked.Signature(posted, rotated.Secret), posted.Headers["webhook-signature"]);
        Assert.DoesNotContain(text, server.Log);
    }

    private static async Task AssertSignedWithAsync(Hooked hooked, List<string?> secrets)
    {
        await hooked.RecordAsync("a");
        await hooked.Server.DeliverAsync();
        var posted = Assert.Single(hooked.Receiver.Take());
        Assert.Equal(secrets.Select(secret => Hooked.Signature(posted, secret)), posted.Headers["webhook-signature"].ToString().Split(' '));
    }
}
