using System.Text.Json.Nodes;
using Microsoft.EntityFrameworkCore;
using PasskeyServer.Contracts;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Features.Apps;

public class AppTests
{
    private static readonly AdminAppRequest s_service = new("Service") { Grants = [AppGrants.ClientCredentials] };

    [Theory]
    [BothStores]
    public async Task An_app_gets_an_alphanumeric_id_and_secret_and_the_secret_is_shown_once(Store store)
    {
        var admin = (await TestServer.SharedAsync(store)).Admin;

        var made = (await admin.PostAsync("/v1/admin/apps", TestApp.Usual)).As<AdminApp>(201);

        Assert.Matches("^[a-z0-9]{24} [A-Za-z0-9]{43}$", $"{made.Id} {made.Secret}");
        Assert.Equal(["authorization_code", "refresh_token"], made.Grants);
        Assert.Equal(("RS256", false, false), (made.IdTokenAlg, made.Public, made.SkipConsent));
        Assert.Equivalent(made with { Secret = null }, (await admin.GetAsync($"/v1/admin/apps/{made.Id}")).As<AdminApp>(), strict: true);
        Assert.DoesNotContain("\"secret\"", (await admin.GetAsync("/v1/admin/apps")).Is(200).Body);
        Assert.Null((await admin.PostAsync("/v1/admin/apps", TestApp.Usual with { Public = true })).As<AdminApp>(201).Secret);
        (await admin.DeleteAsync($"/v1/admin/apps/{made.Id}")).Is(204);
        (await admin.GetAsync($"/v1/admin/apps/{made.Id}")).IsRefused(404, "not_found");
        (await admin.DeleteAsync($"/v1/admin/apps/{made.Id}")).IsRefused(404, "not_found");
    }

    [Theory]
    [BothStores]
    public async Task A_script_can_put_an_app_again_even_several_times_at_once_and_its_secrets_stay(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var (id, own) = ($"app_{Guid.NewGuid():N}", new string('s', 32));
        var whole = s_service with
        {
            RedirectUris = [TestApp.Callback],
            Groups = ["staff"],
            SkipConsent = true,
            Resources = ["urn:example:api"],
            IdTokenAlg = "ES256",
            LogoutRedirectUris = ["https://app.example.org/bye"],
            BackchannelLogoutUri = "http://wiki:3000/logout",
            LaunchUrl = "https://app.example.org/",
        };

        var answers = await Task.WhenAll(Enumerable.Range(0, 4).Select(_ => server.Admin.PutAsync($"/v1/admin/apps/{id}", whole)));

        Assert.Equal([200, 200, 200, 201], answers.Select(answer => answer.Status).Order());
        var generated = Assert.Single(answers.Select(answer => answer.As<AdminApp>(answer.Status).Secret).OfType<string>());
        Assert.Equivalent(whole with { Public = false }, (await server.Admin.GetAsync($"/v1/admin/apps/{id}")).As<AdminAppRequest>());
        (await server.Admin.PutAsync($"/v1/admin/apps/{id}", s_service with { Secret = own, Groups = [] })).Is(200);
        var replaced = (await server.Admin.PutAsync($"/v1/admin/apps/{id}", s_service with { Secret = own })).As<AdminApp>();
        Assert.Equal((2, null, null, null), (replaced.Secrets.Count, replaced.Secret, replaced.Groups, replaced.LaunchUrl));
        Assert.Equal((200, 200), (await StatusAsync(server, id, generated), await StatusAsync(server, id, own)));
    }

    [Theory]
    [BothStores("")]
    [BothStores(""", "groups": null""")]
    public async Task Only_an_empty_list_opens_an_app_that_has_groups(Store store, string groups)
    {
        var server = await TestServer.SharedAsync(store);
        var path = $"/v1/admin/apps/{(await TestApp.AddAsync(server, s_service with { Groups = ["staff"] })).Id}";
        var body = $$"""{ "name": "Renamed", "grants": ["client_credentials"]{{groups}} }""";

        Assert.Contains("\"groups\": []", (await server.Admin.PutAsync(path, body)).IsRefused(400, "invalid_request"));

        var kept = (await server.Admin.GetAsync(path)).As<AdminApp>();
        Assert.Equal(("Service", "staff"), (kept.Name, Assert.Single(kept.Groups!)));
        Assert.Null((await server.Admin.PutAsync(path, s_service with { Groups = [] })).As<AdminApp>().Groups);
        Assert.Equal("Renamed", (await server.Admin.PutAsync(path, body)).As<AdminApp>().Name);
    }

    [Fact]
    public async Task A_comma_may_be_part_of_one_address_and_an_app_that_was_stored_with_a_joined_one_can_still_be_changed()
    {
        var server = await TestServer.SharedAsync();
        string[] addresses = ["https://a.example/cb?scopes=read,user:email", "https://a.example/v1,2/cb;jsessionid=1"];
        var app = await TestApp.AddAsync(server, TestApp.Usual with { RedirectUris = addresses });
        addresses = [.. addresses, "https://a.example/cb,https://b.example/cb"];
        await server.Database.ChangeAsync(db =>
            db.Apps.Where(row => row.Id == app.Id).ExecuteUpdateAsync(set => set.SetProperty(row => row.RedirectUris, addresses)));

        var saved = await server.Admin.PutAsync(
            $"/v1/admin/apps/{app.Id}", TestApp.Usual with { RedirectUris = addresses, Groups = ["a"] });

        Assert.Equal(addresses, saved.As<AdminApp>().RedirectUris);
    }

    [Theory]
    [BothStores]
    public async Task A_secret_rotates_through_a_second_one_and_each_change_is_recorded(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var app = (await server.Admin.PostAsync("/v1/admin/apps", s_service)).As<AdminApp>(201);
        var secrets = $"/v1/admin/apps/{app.Id}/secrets";

        var second = (await server.Admin.PostAsync(secrets)).As<AppSecret>(201);
        Assert.Equal((200, 200), (await StatusAsync(server, app.Id, app.Secret), await StatusAsync(server, app.Id, second.Secret)));
        (await server.Admin.DeleteAsync($"{secrets}/{app.Secrets[0].Id}")).Is(204);

        Assert.Equal((401, 200), (await StatusAsync(server, app.Id, app.Secret), await StatusAsync(server, app.Id, second.Secret)));
        (await server.Admin.DeleteAsync($"{secrets}/{app.Secrets[0].Id}")).IsRefused(404, "not_found");
        var more = await Task.WhenAll(Enumerable.Range(0, 6).Select(_ => server.Admin.PostAsync(secrets)));
        Assert.Equal([201, 201, 201, 201, 400, 400], more.Select(answer => answer.Status).Order());
        (await server.Admin.PutAsync($"/v1/admin/apps/{app.Id}", s_service)).Is(200);
        (await server.Admin.DeleteAsync($"/v1/admin/apps/{app.Id}")).Is(204);
        foreach (var type in new[] { "app_created", "app_secret_added", "app_secret_removed", "app_updated", "app_deleted" })
        {
            var events = (await server.Admin.GetAsync($"/v1/admin/events?type={type}")).As<Page<AuditEvent>>().Items;
            Assert.Contains(events, recorded => recorded.Detail == app.Id && recorded.Actor == "admin");
        }
    }

    [Theory]
    [InlineData("a", """ "redirectUris": [] """, "'redirectUris' is empty")]
    [InlineData("a", """ "redirectUris": [null] """, "not a whole address")]
    [InlineData("a", """ "redirectUris": ["/callback"] """, "not a whole address")]
    [InlineData("a", """ "redirectUris": ["https://app.example.org/*"] """, "wildcard")]
    [InlineData("a", """ "redirectUris": ["https://app.example.org/#x"] """, "fragment")]
    [InlineData("a", """ "redirectUris": ["https://ada@app.example.org/"] """, "user name")]
    [InlineData("a", """ "redirectUris": ["http://app.example.org/"] """, "plain HTTP")]
    [InlineData("a", """ "redirectUris": ["JavaScript:alert(1)"] """, "leads to no app")]
    [InlineData("a", """ "logoutRedirectUris": ["data:text/html,x"] """, "leads to no app")]
    [InlineData("a", """ "launchUrl": "javascript:alert(1)" """, "not a web address")]
    [InlineData("a", """ "redirectUris": ["https://a.example/cb,https://b.example/cb"] """, "several addresses")]
    [InlineData("a", """ "redirectUris": ["https://a.example/cb?x=1;app.immich:///cb"] """, "several addresses")]
    [InlineData("a", """ "redirectUris": ["https://a.example/cb,/other"] """, "several addresses")]
    [InlineData("a", """ "redirectUris": ["https://a.example/cb,", "https://b.example/cb"] """, "several addresses")]
    [InlineData("a", """ "logoutRedirectUris": ["https://a.example/|https://b.example/"] """, "several addresses")]
    [InlineData("a", """ "resources": ["urn:a,urn:b"] """, "several addresses")]
    [InlineData("a", """ "backchannelLogoutUri": "http://a/out,http://b/out" """, "several addresses")]
    [InlineData("a", """ "groups": [""] """, "not a group's name")]
    [InlineData("a", """ "grants": ["implicit"] """, "is not one of")]
    [InlineData("a", """ "grants": [] """, "no way to get a token")]
    [InlineData("a", """ "grants": ["client_credentials"], "public": true """, "public app has no secret")]
    [InlineData("a", """ "secret": "0123456789012345678901234567890123", "public": true """, "public app has no secret")]
    [InlineData("a", """ "secret": "short" """, "32 to 256")]
    [InlineData("a", """ "idTokenAlg": "none" """, "RS256 or ES256")]
    [InlineData("a", """ "name": " " """, "'name' is empty")]
    [InlineData("a", """ "resources": ["another-app"] """, "not a whole address")]
    [InlineData("a", """ "resources": ["localhost#confirmation"] """, "not a whole address")]
    [InlineData("LocalHost", """ "public": false """, "is token_audience")]
    [InlineData("urn:example:api", """ "public": false """, "An app's id is")]
    public async Task A_setting_that_would_be_unsafe_or_useless_is_refused_by_name(string id, string change, string cause)
    {
        var admin = (await TestServer.SharedAsync()).Admin;
        var body = JsonNode.Parse($"{{{change}}}")!.AsObject();
        body.TryAdd("name", "Wiki");
        body.TryAdd("redirectUris", new JsonArray(TestApp.Callback));

        var answer = await admin.PutAsync($"/v1/admin/apps/{id}", body.ToJsonString());

        Assert.Contains(cause, answer.IsRefused(400, "invalid_request"));
    }

    [Theory]
    [BothStores]
    public async Task A_user_sees_the_apps_that_they_may_open_or_have_let_in_and_withdraws_one(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        var (ada, openable) = (await TestBrowser.SignedInAsync(server), TestApp.Usual with { LaunchUrl = "https://app.example.org/" });
        var asked = await TestApp.AddAsync(server, TestApp.Usual with { Name = "asked" });
        var trusted = await TestApp.AddAsync(server, openable with { Name = "Trusted", SkipConsent = true });
        await TestApp.AddAsync(server, openable with { Name = "Others'", Groups = ["others"] });
        await TestApp.AddAsync(server, s_service);
        await asked.CodeAsync(ada, "scope=openid email");
        await trusted.SignInAsync(ada);

        Assert.Equal(["asked  openid email", "Trusted https://app.example.org/ openid"], await ListAsync());
        (await ada.Api.DeleteAsync($"/v1/me/apps/{asked.Id}")).Is(204);
        (await ada.Api.DeleteAsync($"/v1/me/apps/{trusted.Id}")).Is(204);

        Assert.Equal(["Trusted https://app.example.org/ "], await ListAsync());
        Assert.Equal(EventTypes.AppWithdrawn, (await ada.Person.EventTypesAsync())[0]);
        (await ada.GetAsync(asked.AuthorizeUrl())).Page();
        (await ada.Api.DeleteAsync("/v1/me/apps/unknown")).IsRefused(404, "not_found");
        var first = (await server.Admin.GetAsync("/v1/admin/apps?limit=3")).As<Page<AdminApp>>();
        var rest = (await server.Admin.GetAsync($"/v1/admin/apps?cursor={first.NextCursor}")).As<Page<AdminApp>>();
        Assert.Equal(["asked", "Others'", "Service", "Trusted"], first.Items.Concat(rest.Items).Select(app => app.Name));

        async Task<IEnumerable<string>> ListAsync() => (await ada.Api.GetAsync("/v1/me/apps")).As<Page<UserApp>>().Items
            .Select(app => $"{app.Name} {app.LaunchUrl} {string.Join(' ', app.Scopes ?? [])}");
    }

    private static async Task<int> StatusAsync(TestServer server, string id, string? secret) =>
        (await new TestApp(server.Api, id, secret, "").PostAsync("token", "grant_type=client_credentials")).Status;
}
