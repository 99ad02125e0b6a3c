using Microsoft.Extensions.DependencyInjection;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.Keys;
using PasskeyServer.Features.Upkeep;
using PasskeyServer.TestSupport;
using static PasskeyServer.TestSupport.TestBrowser;

namespace PasskeyServer.Tests.Features.OpenId;

public class SignOutTests
{
    private const string Bye = "https://app.example.org/bye";

    private static readonly AdminAppRequest s_settings = TestApp.Usual with { LogoutRedirectUris = [Bye] };

    [Theory]
    [InlineData("RS256")]
    [InlineData("ES256")]
    public async Task A_hint_that_fits_the_session_signs_out_at_once_even_when_it_has_expired_and_its_key_is_retired(string algorithm)
    {
        await using var server = await TestServer.StartAsync();
        var (app, ada) = (await TestApp.AddAsync(server, s_settings with { IdTokenAlg = algorithm }), await SignedInAsync(server));
        var (old, keep) = (await app.SignInAsync(ada), ada.Api);
        var oldKey = (string)AppTokens.Part(old.Identity, 0)["kid"]!;
        Assert.Equal(0, (await server.RunAsync("keys", "rotate")).ExitCode);
        await server.Services.GetRequiredService<KeyRing>().RefreshAsync();
        server.Clock.Advance(TimeSpan.FromHours(1));
        await server.Services.GetRequiredService<Sweeper>().SweepAsync(CancellationToken.None);
        var published = (await server.Api.GetAsync("/oauth/jwks")).Body;
        Assert.DoesNotContain(oldKey, published);
        var renewed = new AppTokens(await app.RefreshAsync(old.Refresh));
        Assert.Contains((string)AppTokens.Part(renewed.Identity, 0)["kid"]!, published);

        var answer = await ada.GetAsync(Url($"id_token_hint={old.Identity}&post_logout_redirect_uri={Bye}&state=a b"));

        Assert.Equal($"{Bye}?state=a%20b", answer.Is(302).Header("Location"));
        Assert.Equal("", ada.Cookies["passkey_session"]);
        (await keep.GetAsync("/v1/me")).Is(401);
        (await app.RefreshAsync(renewed.Refresh)).IsOAuthError("invalid_grant");
    }

    [Theory]
    [InlineData("none")]
    [InlineData("unreadable")]
    [InlineData("another session's")]
    [InlineData("our own access token")]
    public async Task With_any_other_hint_it_asks_first_and_takes_the_answer_only_from_that_page(string kind)
    {
        var server = await TestServer.SharedAsync();
        var (app, ada) = (await TestApp.AddAsync(server, s_settings), await SignedInAsync(server));
        var earlier = await app.SignInAsync(ada);
        await ada.SignInAsync();
        var own = (await ada.Api.PostAsync("/v1/session/refresh")).As<Tokens>().AccessToken;
        var keep = ada.Api;
        var hint = kind switch { "none" => "", "unreadable" => "a.b.c", "another session's" => earlier.Identity, _ => own };

        var page = await ada.GetAsync(Url($"client_id={app.Id}&id_token_hint={hint}&post_logout_redirect_uri={Bye}"));

        Assert.Contains("Sign out?", page.Page());
        (await ada.PressAsync(page, from: "https://app.example.org")).Page(403);
        (await ada.PostAsync(FormOf(page).Action, new() { ["decision"] = "allow" })).Page(403);
        (await keep.GetAsync("/v1/me")).Is(200);
        Assert.Equal(Bye, (await ada.PressAsync(page)).Is(303).Header("Location"));
        (await keep.GetAsync("/v1/me")).Is(401);
    }

    [Fact]
    public async Task Already_signed_out_is_success_and_only_a_registered_address_is_followed()
    {
        var server = await TestServer.SharedAsync();
        var (app, other) = (await TestApp.AddAsync(server, s_settings), await TestApp.AddAsync(server));

        Assert.Contains("You’re signed out", (await server.Api.GetAsync(Url(""))).Page());
        Assert.Equal(Bye, (await server.Api.GetAsync(Url($"client_id={app.Id}&post_logout_redirect_uri={Bye}"))).Header("Location"));
        foreach (var (id, address) in new[] { (app.Id, TestApp.Callback), (app.Id, "/nowhere"), (other.Id, Bye), ("", Bye), ("x", Bye) })
        {
            var page = (await server.Api.GetAsync(Url($"client_id={id}&post_logout_redirect_uri={address}"))).Page();
            Assert.Contains($"post_logout_redirect_uri: {address}", page);
        }
    }

    [Fact]
    public async Task A_POST_from_the_app_becomes_a_GET_and_a_hint_of_another_app_is_refused()
    {
        var server = await TestServer.SharedAsync();
        var (app, other, ada) = (await TestApp.AddAsync(server), await TestApp.AddAsync(server), await SignedInAsync(server));
        var hint = $"id_token_hint={(await app.SignInAsync(ada)).Identity}";

        (await ada.GetAsync(Url($"{hint}&client_id={other.Id}"))).Page(400);
        var turned = await server.Api.PostAsync("/oauth/logout", new FormUrlEncodedContent(TestApp.Form(hint)));

        Assert.Contains("You’re signed out", (await ada.GetAsync(turned.Is(303).Header("Location")!)).Page());
        Assert.Equal(EventTypes.SignedOut, (await ada.Person.EventTypesAsync())[0]);
    }

    private static string Url(string parameters) => "/oauth/logout" + TestApp.Query(parameters);
}
