using PasskeyServer.Contracts;
using PasskeyServer.Testing;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Features.Registration;

public class RegistrationTests
{
    [Theory]
    [BothStores(PasskeyAlgorithm.ES256)]
    [BothStores(PasskeyAlgorithm.RS256)]
    [BothStores(PasskeyAlgorithm.EdDSA)]
    public async Task A_new_passkey_signs_in_with_the_name_and_without(Store store, PasskeyAlgorithm algorithm)
    {
        var server = await TestServer.SharedAsync(store);
        var ada = await Person.RegisteredAsync(server.Api, change: b => b with { Algorithm = algorithm });
        var registered = ada.Latest;

        Assert.Equal(registered.User, (await ada.LogInAsync()).As<SignIn>().User);
        Assert.Equal(registered.Passkey.Id, (await ada.LogInAsync(new())).As<SignIn>().Passkey.Id);
        Assert.Equal(registered.User, (await ada.Api.GetAsync("/v1/me")).As<User>());
    }

    [Theory]
    [BothStores]
    public async Task The_answer_has_the_user_the_passkey_and_tokens_and_no_nulls(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var ada = new Person(server.Api);
        var request = await ada.PrepareRegistrationAsync(new($"  {ada.Username} ", "Ada Lovelace")) with { Name = "Laptop" };

        var answer = await server.Api.PostAsync("/v1/register/verify", request);

        var signIn = answer.As<SignIn>(201);
        Assert.Equal((ada.Username, "Ada Lovelace", "Laptop"), (signIn.User.Username, signIn.User.DisplayName, signIn.Passkey.Name));
        Assert.Equal(["id", "username", "displayName", "createdAt"], answer.Json["user"]!.AsObject().Select(member => member.Key));
        Assert.EndsWith("Z", (string)answer.Json["user"]!["createdAt"]!);
        Assert.Equal((600, request.Credential.Id), (signIn.ExpiresIn, signIn.Passkey.Id));
        Assert.NotNull(signIn.RefreshToken);
        Assert.DoesNotContain(":null", answer.Body);
        Assert.Equal(("no-store", null), (answer.Header("Cache-Control"), answer.Header("Set-Cookie")));
    }

    [Fact]
    public async Task The_options_ask_for_a_discoverable_passkey_under_a_handle_that_says_nothing()
    {
        var server = await TestServer.SharedAsync();

        var answer = await server.Api.PostAsync("/v1/register/challenge", new { username = "options@example.org", displayName = " " });

        var options = answer.As<CreationChallengeResponse>().PublicKey;
        Assert.DoesNotContain(":null", answer.Body);
        Assert.Superset(new HashSet<int> { -8, -257 }, options.PubKeyCredParams.Select(offered => offered.Alg).ToHashSet());
        Assert.Equal(-7, options.PubKeyCredParams[0].Alg);
        Assert.Equal(new AuthenticatorSelection("required", true, "required"), options.AuthenticatorSelection);
        Assert.Equal(("options@example.org", true), (options.User.DisplayName, options.Extensions.CredProps));
        Assert.True(Bytes.TryDecode(options.Challenge, out var challenge) && challenge.Length == 32);
        var again = (await server.Api.PostAsync("/v1/register/challenge", new { username = "options@example.org" }))
            .As<CreationChallengeResponse>();
        Assert.NotEqual(options.User.Id, again.PublicKey.User.Id);
    }

    [Theory]
    [BothStores]
    public async Task Nobody_can_add_a_passkey_to_an_existing_name(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var ada = new Person(server.Api);
        var stranger = new Person(server.Api, ada.Username.ToUpperInvariant());
        var begunEarlier = await stranger.PrepareRegistrationAsync();
        (await ada.RegisterAsync()).Is(201);

        (await server.Api.PostAsync("/v1/register/verify", begunEarlier)).IsRefused(409, "username_taken");
        (await server.Api.PostAsync("/v1/register/challenge", new { username = stranger.Username })).IsRefused(409, "username_taken");
        (await stranger.LogInAsync(new())).IsRefused(401, "credential_unknown");
    }

    [Theory]
    [BothStores]
    public async Task Of_many_who_race_for_a_name_one_gets_it(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var name = new Person(server.Api).Username;
        var requests = await Task.WhenAll(Enumerable.Range(0, 10).Select(_ => new Person(server.Api, name).PrepareRegistrationAsync()));

        var answers = await Task.WhenAll(requests.Select(request => server.Api.PostAsync("/v1/register/verify", request)));

        Assert.Equal((1, 9), (answers.Count(a => a.Status == 201), answers.Count(a => a.Code == "username_taken")));
    }

    [Theory]
    [BothStores]
    public async Task A_credential_id_that_any_account_has_is_refused_and_holds_no_name(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var ada = await Person.RegisteredAsync(server.Api);
        var copier = new Person(server.Api);

        var answer = await copier.RegisterAsync(change: b => b with { CredentialId = ada.Authenticator.Credentials[0].Id });

        answer.IsRefused(409, "credential_exists");
        (await ada.LogInAsync()).Is(200);
        (await copier.RegisterAsync()).Is(201);
    }

    [Theory]
    [BothStores("Zoë Åberg", "  ZOE\u0308   A\u030Aberg ")]
    [BothStores("straße", "STRASSE")]
    [BothStores("ΟΔΥΣΣΕΥΣ", "οδυσσευς")]
    [BothStores("ｆｉｎｎ", "\uFB01nn")]
    [BothStores("Iris@Example.org", "iris@example.ORG")]
    public async Task A_name_is_one_account_in_any_case_or_Unicode_form(Store store, string registered, string typed)
    {
        var server = await TestServer.SharedAsync(store);
        var person = await Person.RegisteredAsync(server.Api, registered);

        Assert.Equal(registered, (await person.LogInAsync(new(typed))).As<SignIn>().User.Username);
        (await server.Api.PostAsync("/v1/register/challenge", new { username = typed })).IsRefused(409, "username_taken");
    }

    [Theory]
    [InlineData(null, "empty")]
    [InlineData(" \t ", "empty")]
    [InlineData("a\0b", "control")]
    [InlineData("a\nb", "control")]
    [InlineData("ad\u200Ba", "invisible")]
    [InlineData("\u3164", "invisible")]
    [InlineData("ada\u202Egro", "direction")]
    public async Task A_name_that_could_deceive_is_refused_with_the_cause(string? username, string cause)
    {
        var server = await TestServer.SharedAsync();

        Assert.Contains(cause, (await server.Api.PostAsync("/v1/register/challenge", new { username })).IsRefused(400, "invalid_username"));
    }

    [Theory]
    [BothStores]
    public async Task The_longest_name_is_stored_and_a_longer_one_is_refused(Store store)
    {
        var server = await TestServer.SharedAsync(store);

        await Person.RegisteredAsync(server.Api, string.Concat(Enumerable.Range(0, 254).Select(i => (char)('一' + (i * 61)))));

        foreach (var username in (string[])[new('a', 255), new('\uFDFA', 100)])
        {
            Assert.Contains(
                "too long", (await server.Api.PostAsync("/v1/register/challenge", new { username })).IsRefused(400, "invalid_username"));
        }
    }

    [Fact]
    public async Task Closing_registration_also_stops_ceremonies_that_are_open_and_hides_which_names_are_taken()
    {
        await using var server = await TestServer.StartAsync();
        var ada = await Person.RegisteredAsync(server.Api);
        var begun = await new Person(server.Api).PrepareRegistrationAsync();

        server.Change(("registration", "invite"));

        (await server.Api.PostAsync("/v1/register/verify", begun)).IsRefused(403, "registration_closed");
        (await server.Api.PostAsync("/v1/register/challenge", new { username = ada.Username })).IsRefused(403, "registration_closed");
        Assert.Equal("invite", (await server.Api.GetAsync("/v1/info")).As<ServerInfo>().Registration);
        (await ada.LogInAsync()).Is(200);
    }
}
