using PasskeyServer.Contracts;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Features.Login;

public class AddressSignInTests
{
    private readonly string _mailbox = $"{Guid.NewGuid():N}";

    private string Address => $"{_mailbox}@mühle.example";

    [Theory]
    [BothStores]
    public async Task A_verified_address_signs_in_in_any_spelling_and_opens_the_console(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var ada = await WithAddressAsync(server);
        await ada.SetAdminAsync(server.Admin, true);

        foreach (var typed in (string[])[Address, $" {Address.ToUpperInvariant()} ", $"{_mailbox}@xn--mhle-0ra.example"])
        {
            Assert.Equal(ada.Username, (await ada.LogInAsync(new(typed))).As<SignIn>().User.Username);
        }

        var (ceremony, options) = await ChallengeAsync(server, Address, "/v1/admin/session");
        (await server.Api.PostAsync("/v1/admin/session/verify", new LoginVerifyRequest(ceremony, ada.Authenticator.Get(options)))).Is(200);
    }

    [Fact]
    public async Task An_unknown_address_looks_like_a_known_one_in_each_spelling()
    {
        var server = await TestServer.SharedAsync();
        var unknown = await ChallengeAsync(server, Address);
        var respelled = await ChallengeAsync(server, $"{_mailbox}@xn--mhle-0ra.example");
        await WithAddressAsync(server);

        var known = await ChallengeAsync(server, Address);

        Assert.NotEmpty(IdsOf(unknown));
        Assert.Equal(IdsOf(unknown), IdsOf(respelled));
        Assert.Equal(known.Ceremony.Length, unknown.Ceremony.Length);
    }

    [Theory]
    [BothStores]
    public async Task A_stranger_who_took_the_address_as_a_username_neither_blocks_nor_answers_its_sign_in(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var stranger = await Person.RegisteredAsync(server.Api, Address);
        var ada = await WithAddressAsync(server);

        var (ceremony, options) = await ChallengeAsync(server, Address);
        var answer = new LoginVerifyRequest(ceremony, stranger.Authenticator.Get(options with { AllowCredentials = [] }));

        Assert.Equal(ada.Latest.Passkey.Id, Assert.Single(options.AllowCredentials).Id);
        (await server.Api.PostAsync("/v1/login/verify", answer)).IsRefused(401, ErrorCodes.UserMismatch);
        (await ada.LogInAsync(new(Address))).Is(200);
        (await stranger.LogInAsync(new())).Is(200);
    }

    [Theory]
    [BothStores]
    public async Task The_address_of_a_disabled_account_gives_way_to_a_username(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var (former, successor) = (await WithAddressAsync(server), await Person.RegisteredAsync(server.Api));
        (await server.Admin.PatchAsync($"/v1/admin/users/{former.Id}", new { disabled = true })).Is(200);
        (await former.LogInAsync(new(Address))).IsRefused(403, ErrorCodes.AccountDisabled);

        (await server.Admin.PatchAsync($"/v1/admin/users/{successor.Id}", new { username = Address })).Is(200);

        (await successor.LogInAsync(new(Address))).Is(200);
    }

    [Theory]
    [BothStores]
    public async Task Nobody_but_its_owner_can_pick_a_verified_address_as_a_username(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var respelled = $"{_mailbox}@XN--MHLE-0RA.example";
        var begunEarlier = await new Person(server.Api, respelled).PrepareRegistrationAsync();
        var (ada, eve) = (await WithAddressAsync(server), await Person.RegisteredAsync(server.Api));

        (await server.Api.PostAsync("/v1/register/challenge", new { username = Address })).IsRefused(409, ErrorCodes.UsernameTaken);
        (await server.Api.PostAsync("/v1/register/verify", begunEarlier)).IsRefused(409, ErrorCodes.UsernameTaken);
        (await eve.Api.PatchAsync("/v1/me", new { username = respelled })).IsRefused(409, ErrorCodes.UsernameTaken);
        (await ada.Api.PatchAsync("/v1/me", new { username = Address })).Is(200);
        Assert.Single(IdsOf(await ChallengeAsync(server, Address)));
    }

    private static string[] IdsOf(RequestChallengeResponse challenge) => [.. challenge.PublicKey.AllowCredentials.Select(item => item.Id)];

    private static async Task<RequestChallengeResponse> ChallengeAsync(TestServer server, string username, string route = "/v1/login") =>
        (await server.Api.PostAsync($"{route}/challenge", new { username })).As<RequestChallengeResponse>();

    private async Task<Person> WithAddressAsync(TestServer server)
    {
        var person = await Person.RegisteredAsync(server.Api);
        (await server.Admin.PatchAsync($"/v1/admin/users/{person.Id}", new { email = Address })).Is(200);
        return person;
    }
}
