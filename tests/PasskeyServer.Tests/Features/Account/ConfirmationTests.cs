using System.Security.Cryptography;
using Microsoft.IdentityModel.JsonWebTokens;
using PasskeyServer.Contracts;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Features.Account;

public class ConfirmationTests
{
    private const string Verify = "/v1/me/confirm/verify";

    [Theory]
    [BothStores]
    public async Task A_confirmation_binds_the_user_to_the_data_once_and_is_no_access_token(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var ada = await Person.RegisteredAsync(server.Api);
        var request = await ada.PrepareConfirmationAsync("Pay 5 € to Bob");

        var confirmation = (await ada.Api.PostAsync(Verify, request)).As<ConfirmResponse>().Confirmation;

        var token = new JsonWebToken(confirmation);
        Assert.Equal(("confirmation+jwt", ada.Id, "localhost#confirmation"), (token.Typ, token.Subject, token.Audiences.Single()));
        Assert.Equal(Bytes.Encode(SHA256.HashData("Pay 5 € to Bob"u8)), token.GetPayloadValue<string>("data_hash"));
        Assert.Equal(TimeSpan.FromMinutes(2), token.ValidTo - token.IssuedAt);
        (await server.Api.WithBearer(confirmation).GetAsync("/v1/me")).IsRefused(401, "unauthenticated");
        (await ada.Api.PostAsync(Verify, request)).IsRefused(400, "ceremony_used");
    }

    [Theory]
    [BothStores]
    public async Task A_confirmation_makes_its_own_session_fresh_and_no_other(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        var ada = await Person.RegisteredAsync(server.Api);
        var other = await ada.LogInWithCookieAsync();
        server.Clock.Advance(TimeSpan.FromSeconds(301));
        (await ada.Api.PostAsync("/v1/me/recovery-codes")).IsRefused(403, "reauthentication_required");
        var request = await ada.PrepareConfirmationAsync();

        (await other.PostAsync(Verify, request)).IsRefused(400, "ceremony_invalid");
        (await ada.Api.PostAsync(Verify, request)).Is(200);

        (await ada.Api.PostAsync("/v1/me/recovery-codes")).Is(201);
        (await other.PostAsync("/v1/me/recovery-codes")).IsRefused(403, "reauthentication_required");
    }

    [Theory]
    [BothStores]
    public async Task A_confirmation_needs_the_users_own_passkey_and_a_rising_counter(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var (ada, eve) = (await Person.RegisteredAsync(server.Api), await Person.RegisteredAsync(server.Api));
        var (ceremony, options) = (await ada.Api.PostAsync("/v1/me/confirm/challenge")).As<RequestChallengeResponse>();
        (await ada.Api.PostAsync(Verify, await ada.PrepareConfirmationAsync())).Is(200);

        var eves = eve.Authenticator.Get(options with { AllowCredentials = [] });
        var copied = ada.Authenticator.Get(options, b => b with { SignCount = 1 });

        (await ada.Api.PostAsync(Verify, new ConfirmVerifyRequest(ceremony, eves))).IsRefused(401, "user_mismatch");
        (await ada.Api.PostAsync(Verify, new ConfirmVerifyRequest(ceremony, copied))).IsRefused(401, "counter_regressed");
        (await server.Api.PostAsync("/v1/login/verify", await ada.PrepareConfirmationAsync())).IsRefused(400, "ceremony_invalid");
    }
}
