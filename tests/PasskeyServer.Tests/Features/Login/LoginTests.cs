using System.Text;
using Microsoft.EntityFrameworkCore;
using PasskeyServer.Contracts;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Features.Login;

public class LoginTests
{
    [Fact]
    public async Task A_handle_that_an_app_stored_as_its_own_text_signs_in_its_owner_only()
    {
        var server = await TestServer.SharedAsync();
        var (ada, bob) = (await Person.RegisteredAsync(server.Api), await Person.RegisteredAsync(server.Api));

        Assert.Equal(ada.Id, (await LogInAsync(ada, Bytes.Encode)).As<SignIn>().User.Id);
        (await LogInAsync(ada, handle => Convert.ToBase64String(handle))).Is(200);
        (await LogInAsync(bob, Bytes.Encode)).IsRefused(401, "user_mismatch");

        async Task<Answer> LogInAsync(Person handleOf, Func<ReadOnlySpan<byte>, string> spell)
        {
            var body = await ada.PrepareLoginAsync(new());
            var handle = Bytes.Encode(Encoding.ASCII.GetBytes(spell(handleOf.Authenticator.Credentials[0].UserHandle)));
            var credential = body.Credential with { Response = body.Credential.Response with { UserHandle = handle } };
            return await server.Api.PostAsync("/v1/login/verify", body with { Credential = credential });
        }
    }

    [Theory]
    [BothStores]
    public async Task One_users_passkey_does_not_finish_a_ceremony_begun_for_another(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var (ada, eve) = (await Person.RegisteredAsync(server.Api), await Person.RegisteredAsync(server.Api));

        foreach (var victim in (string[])[ada.Username, "no-such-user"])
        {
            var answer = await eve.LogInAsync(new(victim), b => b with { CredentialId = eve.Authenticator.Credentials[0].Id });
            answer.IsRefused(401, "user_mismatch");
        }
    }

    [Theory]
    [BothStores(true)]
    [BothStores(false)]
    public async Task Another_users_handle_is_refused(Store store, bool named)
    {
        var server = await TestServer.SharedAsync(store);
        var (ada, eve) = (await Person.RegisteredAsync(server.Api), await Person.RegisteredAsync(server.Api));

        var request =
            WithHandle(await eve.PrepareLoginAsync(named ? null : new()), Bytes.Encode(ada.Authenticator.Credentials[0].UserHandle));

        (await server.Api.PostAsync("/v1/login/verify", request)).IsRefused(401, "user_mismatch");
    }

    [Theory]
    [InlineData(null)]
    [InlineData("")]
    public async Task A_handle_may_be_absent_only_after_a_name_was_given(string? handle)
    {
        var server = await TestServer.SharedAsync();
        var ada = await Person.RegisteredAsync(server.Api);

        (await server.Api.PostAsync("/v1/login/verify", WithHandle(await ada.PrepareLoginAsync(), handle))).Is(200);
        (await server.Api.PostAsync("/v1/login/verify", WithHandle(await ada.PrepareLoginAsync(new()), handle)))
            .IsRefused(401, "user_mismatch");
    }

    [Theory]
    [BothStores]
    public async Task Another_keys_signature_is_refused_and_recorded(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var (ada, eve) = (await Person.RegisteredAsync(server.Api), await Person.RegisteredAsync(server.Api));
        var request = await eve.PrepareLoginAsync(new());
        var forged = request with { Credential = request.Credential with { Id = ada.Latest.Passkey.Id, RawId = null } };

        var answer = await server.Api.PostAsync(
            "/v1/login/verify", WithHandle(forged, Bytes.Encode(ada.Authenticator.Credentials[0].UserHandle)));

        answer.IsRefused(401, "signature_invalid");
        Assert.Contains("sign_in_refused signature_invalid", await EventsAsync(server, ada));
    }

    [Theory]
    [BothStores(5)]
    [BothStores(4)]
    [BothStores(0)]
    public async Task A_device_bound_counter_must_rise(Store store, int count)
    {
        var server = await TestServer.SharedAsync(store);
        var ada = await Person.RegisteredAsync(server.Api);
        (await ada.LogInAsync(change: b => b with { SignCount = 5 })).Is(200);

        (await ada.LogInAsync(change: b => b with { SignCount = (uint)count })).IsRefused(401, "counter_regressed");
        (await ada.LogInAsync(change: b => b with { SignCount = (uint)count, BackupEligible = true })).IsRefused(401, "counter_regressed");

        Assert.Contains("sign_in_refused counter_regressed", await EventsAsync(server, ada));
        (await ada.LogInAsync(change: b => b with { SignCount = uint.MaxValue })).Is(200);
    }

    [Theory]
    [BothStores]
    public async Task Of_two_copies_of_a_key_that_race_with_one_count_one_gets_in(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var ada = await Person.RegisteredAsync(server.Api);
        var requests = await Task.WhenAll(Enumerable.Range(0, 8).Select(_ => ada.PrepareLoginAsync(change: b => b with { SignCount = 9 })));

        var answers = await Task.WhenAll(requests.Select(request => server.Api.PostAsync("/v1/login/verify", request)));

        Assert.Equal((1, 7), (answers.Count(a => a.Status == 200), answers.Count(a => a.Code == "counter_regressed")));
    }

    [Theory]
    [BothStores]
    public async Task A_counter_may_stay_at_zero(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var ada = await Person.RegisteredAsync(server.Api, change: b => b with { SignCount = 0 });

        (await ada.LogInAsync()).Is(200);
        (await ada.LogInAsync()).Is(200);

        Assert.DoesNotContain("counter_regressed success", await EventsAsync(server, ada));
    }

    [Theory]
    [BothStores]
    public async Task A_synced_counter_that_falls_is_recorded_and_the_stored_one_stays(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var ada = await Person.RegisteredAsync(server.Api, change: b => b with { BackupEligible = true, BackedUp = true, SignCount = 50 });

        (await ada.LogInAsync(change: b => b with { SignCount = 0 })).Is(200);

        Assert.Contains("counter_regressed success", await EventsAsync(server, ada));
        var id = Guid.Parse(ada.Id);
        Assert.Equal(50, (await server.Database.ReadAsync(db => db.Passkeys.SingleAsync(p => p.UserId == id))).SignCount);
    }

    [Theory]
    [InlineData("refuse", true, 401)]
    [InlineData("record", false, 200)]
    public async Task The_counter_policy_can_treat_all_passkeys_alike(string policy, bool synced, int status)
    {
        await using var server = await TestServer.StartAsync(Store.Sqlite, ("counter_policy", policy));
        var ada = await Person.RegisteredAsync(server.Api, change: b => b with { BackupEligible = synced, SignCount = 50 });

        (await ada.LogInAsync(change: b => b with { SignCount = 49 })).Is(status);
    }

    [Theory]
    [BothStores(true)]
    [BothStores(false)]
    public async Task A_changed_backup_flag_signs_in_and_is_recorded(Store store, bool now)
    {
        var server = await TestServer.SharedAsync(store);
        var ada = await Person.RegisteredAsync(server.Api, change: b => b with { BackupEligible = !now });

        var passkey = (await ada.LogInAsync(change: b => b with { BackupEligible = now, BackedUp = now })).As<SignIn>().Passkey;

        Assert.Equal((now, now), (passkey.BackupEligible, passkey.BackedUp));
        Assert.Contains("backup_eligibility_changed success", await EventsAsync(server, ada));
    }

    private static LoginVerifyRequest WithHandle(LoginVerifyRequest request, string? handle) =>
        request with { Credential = request.Credential with { Response = request.Credential.Response with { UserHandle = handle } } };

    private static Task<List<string>> EventsAsync(TestServer server, Person person)
    {
        var id = Guid.Parse(person.Id);
        return server.Database.ReadAsync(db => db.Events.Where(e => e.UserId == id).Select(e => e.Type + " " + e.Outcome).ToListAsync());
    }
}
