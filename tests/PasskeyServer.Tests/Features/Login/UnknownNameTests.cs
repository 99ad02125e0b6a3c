using PasskeyServer.Contracts;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Features.Login;

public class UnknownNameTests
{
    [Theory]
    [BothStores]
    public async Task A_challenge_for_an_unknown_name_has_the_form_of_one_for_a_known_name(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var ada = await Person.RegisteredAsync(server.Api);

        var (known, unknown) = (await ChallengeAsync(server, ada.Username), await ChallengeAsync(server, "x"));

        Assert.Equal(known.Ceremony.Length, unknown.Ceremony.Length);
        Assert.NotEmpty(unknown.PublicKey.AllowCredentials);
        Assert.Equal(
            known.PublicKey with { Challenge = "", AllowCredentials = [] },
            unknown.PublicKey with { Challenge = "", AllowCredentials = [] });
    }

    [Fact]
    public async Task Made_up_passkeys_are_the_same_each_time_and_differ_by_name_and_by_server()
    {
        await using var server = await TestServer.StartAsync();
        var first = await IdsAsync(server, "nobody");

        await server.RestartAsync();

        Assert.Equal(first, await IdsAsync(server, " NOBODY "));
        Assert.Empty(first.Intersect(await IdsAsync(server, "nobody else")));
        Assert.Empty(first.Intersect(await IdsAsync(await TestServer.SharedAsync(), "nobody")));
    }

    [Fact]
    public async Task Made_up_passkeys_vary_in_number_and_length_as_real_ones_do()
    {
        var server = await TestServer.SharedAsync();

        var lists = await Task.WhenAll(Enumerable.Range(0, 120).Select(i => IdsAsync(server, $"nobody-{i}")));

        Assert.True(lists.DistinctBy(ids => ids.Length).Count() > 1);
        Assert.True(lists.DistinctBy(ids => ids[0].Length).Count() > 2);
    }

    [Theory]
    [BothStores]
    public async Task Using_a_made_up_passkeys_id_is_answered_as_using_a_real_ones(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var (ada, eve) = (await Person.RegisteredAsync(server.Api), await Person.RegisteredAsync(server.Api));

        Assert.Equal(await ProbeAsync(ada.Username), await ProbeAsync("nobody at all"));

        async Task<string[]> ProbeAsync(string name)
        {
            var id = (await IdsAsync(server, name))[0];
            Assert.True(Bytes.TryDecode(id, out var bytes));
            List<Answer> answers = [await new Person(server.Api).RegisterAsync(change: b => b with { CredentialId = bytes })];
            var (ceremony, options) = (await eve.Api.PostAsync("/v1/me/passkeys/challenge")).As<CreationChallengeResponse>();
            var device = new Person(server.Api).Authenticator;
            (await eve.Api.PostAsync("/v1/me/passkeys/verify", new AddPasskeyRequest(ceremony, device.Create(options)))).Is(201);
            var spent = new AddPasskeyRequest(ceremony, device.Create(options, b => b with { CredentialId = bytes }));
            (await eve.Api.PostAsync("/v1/me/passkeys/verify", spent)).IsRefused(400, "ceremony_used");
            foreach (var begun in (LoginChallengeRequest[])[new(name), new(), new(eve.Username)])
            {
                var login = await eve.PrepareLoginAsync(begun, b => b with { CredentialId = eve.Authenticator.Credentials[0].Id });
                answers.Add(await server.Api.PostAsync(
                    "/v1/login/verify", login with { Credential = login.Credential with { Id = id, RawId = id } }));
            }

            Assert.Equal(["credential_exists", "signature_invalid", "signature_invalid", "signature_invalid"], answers.Select(a => a.Code));
            return [.. answers.Select(a => a.Body)];
        }
    }

    private static async Task<RequestChallengeResponse> ChallengeAsync(TestServer server, string username) =>
        (await server.Api.PostAsync("/v1/login/challenge", new { username })).As<RequestChallengeResponse>();

    private static async Task<string[]> IdsAsync(TestServer server, string username) =>
        [.. (await ChallengeAsync(server, username)).PublicKey.AllowCredentials.Select(allowed => allowed.Id)];
}
