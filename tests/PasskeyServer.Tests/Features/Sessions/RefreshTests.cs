using Microsoft.IdentityModel.JsonWebTokens;
using PasskeyServer.Contracts;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Features.Sessions;

public class RefreshTests
{
    [Theory]
    [BothStores]
    public async Task A_refresh_token_rotates_and_a_retry_within_30_seconds_gets_the_same_successor(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        var ada = await Person.RegisteredAsync(server.Api);
        server.Clock.Advance(TimeSpan.FromHours(1));

        var lost = (await RefreshAsync(server, ada.Latest.RefreshToken)).As<Tokens>();
        server.Clock.Advance(TimeSpan.FromSeconds(30));
        var retried = (await RefreshAsync(server, ada.Latest.RefreshToken)).As<Tokens>();

        Assert.NotEqual(ada.Latest.RefreshToken, lost.RefreshToken);
        Assert.Equal(lost.RefreshToken, retried.RefreshToken);
        (await server.Api.WithBearer(retried.AccessToken).GetAsync("/v1/me")).Is(200);
        (await RefreshAsync(server, retried.RefreshToken)).Is(200);
        Assert.Equal(AuthTime(ada.Latest.AccessToken), AuthTime(retried.AccessToken));

        static long AuthTime(string token) => new JsonWebToken(token).GetPayloadValue<long>("auth_time");
    }

    [Theory]
    [BothStores(31, 1)]
    [BothStores(0, 2)]
    public async Task A_later_reuse_ends_that_session_and_is_audited(Store store, int seconds, int rotations)
    {
        await using var server = await TestServer.StartAsync(store);
        var ada = await Person.RegisteredAsync(server.Api);
        var stolen = ada.Latest.RefreshToken;
        var newest = new Tokens("", 0, stolen);
        for (var i = 0; i < rotations; i++)
        {
            newest = (await RefreshAsync(server, newest.RefreshToken)).As<Tokens>();
        }

        (await ada.LogInAsync()).Is(200);
        server.Clock.Advance(TimeSpan.FromSeconds(seconds));

        (await RefreshAsync(server, stolen)).IsRefused(401, "unauthenticated");

        (await RefreshAsync(server, newest.RefreshToken)).IsRefused(401, "unauthenticated");
        (await server.Api.WithBearer(newest.AccessToken).GetAsync("/v1/me")).IsRefused(401, "unauthenticated");
        Assert.Equal("refresh_token_reused", (await ada.EventTypesAsync())[0]);
    }

    [Theory]
    [BothStores]
    public async Task Copies_of_a_refresh_that_arrive_together_all_get_one_successor(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var ada = await Person.RegisteredAsync(server.Api);

        var answers = await Task.WhenAll(Enumerable.Range(0, 10).Select(_ => RefreshAsync(server, ada.Latest.RefreshToken)));

        (await RefreshAsync(server, Assert.Single(answers.Select(answer => answer.As<Tokens>().RefreshToken).Distinct()))).Is(200);
    }

    [Fact]
    public async Task Knowing_a_sessions_id_neither_refreshes_nor_ends_it()
    {
        var server = await TestServer.SharedAsync();
        var ada = await Person.RegisteredAsync(server.Api);
        var id = Guid.Parse(new JsonWebToken(ada.Latest.AccessToken).GetPayloadValue<string>("sid"));
        var guess = Bytes.Encode([.. id.ToByteArray(), .. new byte[48]]);

        (await RefreshAsync(server, guess)).IsRefused(401, "unauthenticated");
        (await server.Api.PostAsync("/v1/session/logout", new { refreshToken = guess })).Is(204);

        (await RefreshAsync(server, ada.Latest.RefreshToken)).Is(200);
    }

    [Fact]
    public async Task A_cookie_is_no_refresh_token()
    {
        var server = await TestServer.SharedAsync();
        var ada = await Person.RegisteredAsync(server.Api);
        var cookie = (await server.Api.PostAsync("/v1/login/verify", await ada.PrepareLoginAsync() with { Session = "cookie" })).Cookie;

        (await RefreshAsync(server, cookie.Split('=')[1])).IsRefused(401, "unauthenticated");
    }

    internal static Task<Answer> RefreshAsync(TestServer server, string? refreshToken) =>
        server.Api.PostAsync("/v1/session/refresh", new { refreshToken });
}
