using PasskeyServer.Contracts;
using PasskeyServer.Testing;
using PasskeyServer.Tests.Platform.Http;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Features.Account;

public class PasskeyTests
{
    [Theory]
    [BothStores]
    public async Task A_passkey_is_added_renamed_and_removed_but_never_the_last(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var ada = await Person.RegisteredAsync(server.Api);
        var (first, phone) = (ada.Latest.Passkey, new Person(server.Api, ada.Username));

        var added = (await ada.AddPasskeyAsync(phone.Authenticator, "Phone")).As<Passkey>(201);
        Assert.Equal(ada.Authenticator.Credentials[0].UserHandle, phone.Authenticator.Credentials[0].UserHandle);
        Assert.Equal(ada.Id, (await phone.LogInAsync(new())).As<SignIn>().User.Id);
        Assert.Equal(
            "<b>Mine</b>", (await ada.Api.PatchAsync($"/v1/me/passkeys/{added.Id}", new { name = " <b>Mine</b> " })).As<Passkey>().Name);
        (await ada.Api.DeleteAsync($"/v1/me/passkeys/{first.Id}")).Is(204);

        (await ada.Api.DeleteAsync($"/v1/me/passkeys/{added.Id}")).IsRefused(409, "last_passkey");
        (await ada.LogInAsync(new())).IsRefused(401, "credential_unknown");
        var left = Assert.Single((await ada.Api.GetAsync("/v1/me/passkeys")).As<Page<Passkey>>().Items);
        Assert.Equal(("<b>Mine</b>", true), (left.Name, left.LastUsedAt is not null));
        Assert.Equal([added.Id], (await ada.Api.GetAsync("/v1/me/signals")).As<SignalData>().AllAcceptedCredentialIds);
        Assert.Equal(
            ["passkey_removed", "passkey_renamed", "signed_in", "passkey_added", "passkey_added", "user_created"],
            await ada.EventTypesAsync());
    }

    [Theory]
    [BothStores]
    public async Task Removing_the_two_last_passkeys_at_once_leaves_one(Store store)
    {
        var server = await TestServer.SharedAsync(store);

        await Task.WhenAll(Enumerable.Range(0, 12).Select(async _ =>
        {
            var ada = await Person.RegisteredAsync(server.Api);
            string[] ids = [ada.Latest.Passkey.Id, (await ada.AddPasskeyAsync()).As<Passkey>(201).Id];

            var answers = await Task.WhenAll(ids.Select(id => ada.Api.DeleteAsync($"/v1/me/passkeys/{id}")));

            Assert.Equal([204, 409], answers.Select(answer => answer.Status).Order());
            Assert.Single((await ada.Api.GetAsync("/v1/me/passkeys")).As<Page<Passkey>>().Items);
        }));
    }

    [Fact]
    public async Task A_ceremony_that_adds_a_passkey_belongs_to_its_session_and_its_route()
    {
        var server = await TestServer.SharedAsync();
        var (ada, eve) = (await Person.RegisteredAsync(server.Api), await Person.RegisteredAsync(server.Api));
        var challenge = (await eve.Api.PostAsync("/v1/me/passkeys/challenge")).As<CreationChallengeResponse>();
        var request = new AddPasskeyRequest(challenge.Ceremony, eve.Authenticator.Create(challenge.PublicKey));

        Assert.Equal(eve.Latest.Passkey.Id, Assert.Single(challenge.PublicKey.ExcludeCredentials).Id);
        (await ada.Api.PostAsync("/v1/me/passkeys/verify", request)).IsRefused(400, "ceremony_invalid");
        (await server.Api.PostAsync("/v1/register/verify", request)).IsRefused(400, "ceremony_invalid");
        (await ada.Api.PostAsync("/v1/me/passkeys/verify", await new Person(server.Api).PrepareRegistrationAsync()))
            .IsRefused(400, "ceremony_invalid");
        (await eve.Api.PostAsync("/v1/me/passkeys/verify", request)).Is(201);
        (await eve.Api.PostAsync("/v1/me/passkeys/verify", request)).IsRefused(400, "ceremony_used");
    }

    [Theory]
    [BothStores]
    public async Task An_account_holds_100_passkeys_and_lists_them_in_pages(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var ada = await Person.RegisteredAsync(server.Api);
        List<AddPasskeyRequest> requests = [];
        for (var i = 0; i < 105; i++)
        {
            var challenge = (await ada.Api.PostAsync("/v1/me/passkeys/challenge")).As<CreationChallengeResponse>();
            requests.Add(new AddPasskeyRequest(challenge.Ceremony, new SoftwareAuthenticator(server.Url).Create(challenge.PublicKey)));
        }

        var answers = await Task.WhenAll(requests.Chunk(21).Select(async share =>
            await share.ToAsyncEnumerable().Select(async (request, _, _) => await ada.Api.PostAsync("/v1/me/passkeys/verify", request))
                .ToListAsync()));

        Assert.Equal(6, answers.SelectMany(share => share).Count(answer => answer.Code == "too_many_passkeys"));
        (await ada.Api.PostAsync("/v1/me/passkeys/challenge")).IsRefused(409, "too_many_passkeys");
        var listed = await Pages.ReadAllAsync<Passkey>(ada.Api, "/v1/me/passkeys?limit=30");
        Assert.Equal((100, 100), (listed.Count, listed.DistinctBy(passkey => passkey.Id).Count()));
    }

    [Theory]
    [BothStores]
    public async Task A_passkey_with_the_longest_id_can_be_named_in_a_route(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var id = System.Security.Cryptography.RandomNumberGenerator.GetBytes(1023);
        var ada = await Person.RegisteredAsync(server.Api, change: b => b with { CredentialId = id });

        (await ada.Api.PatchAsync($"/v1/me/passkeys/{Bytes.Encode(id)}", new { name = "Key" })).Is(200);
        (await ada.Api.PatchAsync("/v1/me/passkeys/not*base64", new { name = "Key" })).IsRefused(404, "not_found");
        Assert.Contains(
            "'name'",
            (await ada.Api.PatchAsync($"/v1/me/passkeys/{Bytes.Encode(id)}", new { name = "a\r\nb" })).IsRefused(400, "invalid_request"));
    }
}
