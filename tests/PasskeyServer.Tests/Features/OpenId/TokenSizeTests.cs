using System.Text.Json.Nodes;
using PasskeyServer.Contracts;
using PasskeyServer.TestSupport;
using static PasskeyServer.TestSupport.TestBrowser;

namespace PasskeyServer.Tests.Features.OpenId;

public class TokenSizeTests
{
    private const string AllScopes = "scope=openid profile email groups";

    [Fact]
    public async Task Groups_that_do_not_fit_an_access_token_are_left_to_userinfo_introspection_and_the_account()
    {
        var server = await TestServer.SharedAsync();
        var (app, ada) = (await TestApp.AddAsync(server), await SignedInAsync(server));
        var groups = Enumerable.Range(0, 64).Select(i => $"{i:00}{Guid.NewGuid():N}".PadRight(64, 'g')).ToArray();
        await ada.Person.JoinAsync(server.Admin, groups);

        var access = (await app.SignInAsync(ada, AllScopes)).Access;
        var own = (await ada.Api.PostAsync("/v1/session/refresh")).As<Tokens>().AccessToken;

        Assert.All([access, own], token =>
        {
            Assert.InRange(token.Length, 0, 3999);
            Assert.Null(AppTokens.Part(token)["groups"]);
            Assert.Equal(ada.Person.Username, (string?)AppTokens.Part(token)["preferred_username"]);
        });
        Answer[] answers =
        [
            await app.UserInfoAsync(access), await app.PostAsync("introspect", $"token={access}"),
            await server.Api.WithBearer(own).GetAsync("/v1/me"),
        ];
        Assert.All(answers, answer => Assert.Equal(groups, answer.Is(200).Json["groups"]!.AsArray().GetValues<string>()));
    }

    [Theory]
    [InlineData("RS256")]
    [InlineData("ES256")]
    public async Task No_mix_of_names_groups_and_claims_makes_a_token_too_long_or_changes_a_claim(string algorithm)
    {
        await using var server = await TestServer.StartAsync();
        var settings = TestApp.Usual with { IdTokenAlg = algorithm };
        var made = (await server.Admin.PutAsync($"/v1/admin/apps/{new string('a', 128)}", settings)).As<AdminApp>(201);
        var (app, ada) = (new TestApp(server.Api, made.Id, made.Secret, TestApp.Callback), await SignedInAsync(server));
        var refresh = (await app.SignInAsync(ada, AllScopes)).Refresh;
        var random = new Random(26);

        // JSON takes from one to twelve bytes for each of these.
        string[] letters = ["a", "\"", "<", "é", "語", "😀"];
        string Text(int most) => string.Concat(Enumerable.Repeat(letters[random.Next(letters.Length)], random.Next(most / 2, most)));

        for (var round = 0; round < 40; round++)
        {
            var group = $"{round}".PadRight(64, 'g');
            var claims = Enumerable.Range(0, random.Next(12)).ToDictionary(i => $"c{round}_{i}", _ => new[] { Text(24) });
            (await server.Admin.PutAsync($"/v1/admin/groups/{group}", new { claims })).Is(201);
            (await server.Admin.PutAsync($"/v1/admin/groups/{group}/members/{ada.Person.Id}")).Is(204);
            var email = $"ada@{string.Concat(Enumerable.Repeat("😀", random.Next(1, 120)))}.example";
            var names = new { username = Text(127), displayName = Text(127), externalId = Text(127), email };
            (await server.Admin.PatchAsync($"/v1/admin/users/{ada.Person.Id}", names)).Is(200);

            var tokens = new AppTokens(await app.RefreshAsync(refresh));
            refresh = tokens.Refresh;

            Assert.InRange((await ada.Api.PostAsync("/v1/session/refresh")).As<Tokens>().AccessToken.Length, 0, 3999);
            Assert.InRange(tokens.Access.Length, 0, 3999);
            Assert.InRange(tokens.Identity.Length, 0, 6000);
            var all = (await app.UserInfoAsync(tokens.Access)).Is(200).Json.AsObject();
            Assert.All(claims.Keys, name => Assert.NotNull(all[name]));
            Assert.All(all.Where(claim => tokens.Claims.ContainsKey(claim.Key)), claim =>
                Assert.True(JsonNode.DeepEquals(claim.Value, tokens.Claims[claim.Key]), claim.Key));
        }
    }

    [Fact]
    public async Task An_ID_token_keeps_every_claim_that_fits_and_the_log_names_the_rest()
    {
        await using var server = await TestServer.StartAsync();
        var (app, ada) = (await TestApp.AddAsync(server), await SignedInAsync(server));
        await JoinWithClaimAsync(server, ada, "largest", 3200);
        await JoinWithClaimAsync(server, ada, "large", 3000);
        await JoinWithClaimAsync(server, ada, "quota", 10);

        var tokens = await app.SignInAsync(ada, AllScopes);

        Assert.Null(tokens.Claims["largest"]);
        Assert.All(["large", "quota", "groups", "name", "preferred_username", "nonce", "sid"], name => Assert.NotNull(tokens.Claims[name]));
        Assert.NotNull((await app.UserInfoAsync(tokens.Access)).Json["largest"]);
        Assert.Matches($"Warning .*{app.Id}.* to userinfo: .?largest", server.Log);
    }

    [Fact]
    public async Task More_resources_than_fit_an_access_token_are_refused_and_the_code_is_kept()
    {
        var server = await TestServer.SharedAsync();
        string[] resources = [.. Enumerable.Range(0, 3).Select(i => $"urn:api:{i}".PadRight(1000, 'x'))];
        var app = await TestApp.AddAsync(server, TestApp.Usual with { Resources = resources, SkipConsent = true });
        var url = app.AuthorizeUrl() + string.Concat(resources.Select(resource => $"&resource={resource}"));
        var code = Redirected(await (await SignedInAsync(server)).GetAsync(url))["code"];

        Assert.Contains("fewer", (await app.RedeemAsync(code)).IsOAuthError("invalid_target"));

        var narrowed = new AppTokens(await app.RedeemAsync(code, $"resource={resources[1]}"));
        Assert.Equal(resources[1], (string?)AppTokens.Part(narrowed.Access)["aud"]);
    }

    [Fact]
    public async Task The_longest_id_and_resource_leave_an_apps_own_token_under_the_limit()
    {
        var server = await TestServer.SharedAsync();
        var (id, resource) = ($"{Guid.NewGuid():N}".PadRight(128, 'a'), "urn:api:".PadRight(1796, 'x'));
        var settings = new AdminAppRequest("Job") { Grants = [AppGrants.ClientCredentials], Resources = [resource] };
        var app = new TestApp(server.Api, id, (await server.Admin.PutAsync($"/v1/admin/apps/{id}", settings)).As<AdminApp>(201).Secret, "");

        var tokens = new AppTokens(await app.PostAsync("token", $"grant_type=client_credentials&resource={resource}"));

        Assert.InRange(tokens.Access.Length, 3000, 3999);
    }

    [Fact]
    public async Task A_nonce_that_would_make_the_ID_token_too_long_is_refused_pushed_or_not()
    {
        var server = await TestServer.SharedAsync();
        var (app, ada) = (await TestApp.AddAsync(server), await SignedInAsync(server));
        var tooLong = $"nonce={new string('n', 5000)}";

        Assert.Contains("nonce", Redirected(await ada.GetAsync(app.AuthorizeUrl(tooLong)))["error_description"]);
        Assert.Contains("nonce", (await app.PostAsync("par", app.Request(tooLong))).IsOAuthError("invalid_request"));
        Assert.Equal(2000, ((string)(await app.SignInAsync(ada, $"nonce={new string('n', 2000)}")).Claims["nonce"]!).Length);
    }

    /// <summary>The group and its one claim have the same name.</summary>
    internal static async Task JoinWithClaimAsync(TestServer server, TestBrowser member, string name, int length)
    {
        var claims = new Dictionary<string, string> { [name] = new('x', length) };
        (await server.Admin.PutAsync($"/v1/admin/groups/{name}", new { claims })).Is(201);
        (await server.Admin.PutAsync($"/v1/admin/groups/{name}/members/{member.Person.Id}")).Is(204);
    }
}
