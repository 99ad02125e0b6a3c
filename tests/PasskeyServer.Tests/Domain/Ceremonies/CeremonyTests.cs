using Microsoft.EntityFrameworkCore;
using PasskeyServer.Contracts;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Domain.Ceremonies;

public class CeremonyTests
{
    [Theory]
    [BothStores]
    public async Task A_request_succeeds_once_however_many_copies_arrive_together(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        // A counter that stays at zero, so that only the spent ceremony stands in a replay's way.
        var ada = new Person(server.Api);
        ada.Authenticator.Behavior = new() { SignCount = 0 };

        await OneSucceedsAsync("/v1/register/verify", await ada.PrepareRegistrationAsync());
        await OneSucceedsAsync("/v1/login/verify", await ada.PrepareLoginAsync());
        await OneSucceedsAsync("/v1/login/verify", await ada.PrepareLoginAsync(change: b => b with { SignCount = 7 }));

        async Task OneSucceedsAsync(string path, object request)
        {
            var answers = await Task.WhenAll(Enumerable.Range(0, 20).Select(_ => server.Api.PostAsync(path, request)));
            Assert.Equal((1, 19), (answers.Count(a => a.Status < 300), answers.Count(a => a.Code == "ceremony_used")));
        }
    }

    [Theory]
    [BothStores]
    public async Task A_spent_ceremony_is_not_made_new_by_another_spelling_or_another_signature(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var ada = await Person.RegisteredAsync(server.Api);
        var challenge = (await server.Api.PostAsync("/v1/login/challenge")).As<RequestChallengeResponse>();
        var first = new LoginVerifyRequest(challenge.Ceremony, ada.Authenticator.Get(challenge.PublicKey));
        (await server.Api.PostAsync("/v1/login/verify", first)).Is(200);
        Assert.True(Bytes.TryDecode(challenge.Ceremony, out var bytes));

        var again = new LoginVerifyRequest(Convert.ToBase64String(bytes), ada.Authenticator.Get(challenge.PublicKey));

        (await server.Api.PostAsync("/v1/login/verify", again)).IsRefused(400, "ceremony_used");
    }

    [Theory]
    [BothStores]
    public async Task A_restart_keeps_passkeys_sessions_open_ceremonies_and_spent_ones(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        var ada = await Person.RegisteredAsync(server.Api);
        var browser = await ada.LogInWithCookieAsync();
        var spent = await ada.PrepareLoginAsync();
        (await server.Api.PostAsync("/v1/login/verify", spent)).Is(200);
        var open = await ada.PrepareLoginAsync();

        await server.RestartAsync();

        (await browser.GetAsync("/v1/me")).Is(200);
        (await ada.Api.GetAsync("/v1/me")).Is(200);
        (await server.Api.PostAsync("/v1/login/verify", spent)).IsRefused(400, "ceremony_used");
        (await server.Api.PostAsync("/v1/login/verify", open)).Is(200);
    }

    [Fact]
    public async Task A_ceremony_lasts_exactly_its_time()
    {
        await using var server = await TestServer.StartAsync(Store.Sqlite, ("ceremony_ttl", "60"));
        var ada = await Person.RegisteredAsync(server.Api);
        var (inTime, late) = (await ada.PrepareLoginAsync(), await ada.PrepareLoginAsync());
        var lateRegistration = await new Person(server.Api).PrepareRegistrationAsync();

        server.Clock.Advance(TimeSpan.FromSeconds(59));
        (await server.Api.PostAsync("/v1/login/verify", inTime)).Is(200);
        server.Clock.Advance(TimeSpan.FromSeconds(1));

        (await server.Api.PostAsync("/v1/login/verify", late)).IsRefused(400, "ceremony_expired");
        (await server.Api.PostAsync("/v1/register/verify", lateRegistration)).IsRefused(400, "ceremony_expired");
    }

    [Fact]
    public async Task A_ceremony_serves_one_purpose_on_one_server_and_cannot_be_changed()
    {
        var server = await TestServer.SharedAsync();
        await using var other = await TestServer.StartAsync();
        var ada = await Person.RegisteredAsync(server.Api);
        var login = await ada.PrepareLoginAsync();
        Assert.True(Bytes.TryDecode(login.Ceremony, out var changed));
        changed[^20] ^= 1;
        var foreign = (await other.Api.PostAsync("/v1/login/challenge")).As<RequestChallengeResponse>().Ceremony;
        var registration = (await new Person(server.Api).PrepareRegistrationAsync()).Ceremony;

        foreach (var ceremony in (string[])[registration, foreign, Bytes.Encode(changed), login.Ceremony[..40], "", "not base64!"])
        {
            (await server.Api.PostAsync("/v1/login/verify", login with { Ceremony = ceremony })).IsRefused(400, "ceremony_invalid");
        }

        var another = (await ada.PrepareLoginAsync()).Ceremony;
        (await server.Api.PostAsync("/v1/login/verify", login with { Ceremony = another })).IsRefused(400, "challenge_mismatch");
        (await server.Api.PostAsync("/v1/login/verify", login)).Is(200);
    }

    [Theory]
    [BothStores]
    public async Task Two_open_ceremonies_both_succeed(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var ada = await Person.RegisteredAsync(server.Api);
        var first = (await server.Api.PostAsync("/v1/login/challenge")).As<RequestChallengeResponse>();

        (await ada.LogInAsync()).Is(200);

        (await server.Api.PostAsync("/v1/login/verify", new LoginVerifyRequest(first.Ceremony, ada.Authenticator.Get(first.PublicKey))))
            .Is(200);
    }

    [Fact]
    public async Task A_challenge_writes_nothing()
    {
        await using var server = await TestServer.StartAsync();
        var ada = await Person.RegisteredAsync(server.Api);
        await using var watcher = await server.Database.OpenAsync();
        Task<List<long>> VersionAsync() => watcher.Database.SqlQueryRaw<long>("PRAGMA data_version").ToListAsync();
        var before = await VersionAsync();

        var login = await ada.PrepareLoginAsync();
        await ada.PrepareLoginAsync(new());
        await new Person(server.Api).PrepareRegistrationAsync();
        (await server.Api.PostAsync("/v1/login/challenge", new { username = "nobody" })).Is(200);

        Assert.Equal(before, await VersionAsync());
        (await server.Api.PostAsync("/v1/login/verify", login)).Is(200);
        Assert.NotEqual(before, await VersionAsync());
    }
}
