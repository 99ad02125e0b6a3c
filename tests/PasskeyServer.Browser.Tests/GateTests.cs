namespace PasskeyServer.Browser.Tests;

public class GateTests(Chromium chromium)
{
    // In a realm, Traefik needs a host name that leads to the server, which no test can give it.
    public static TheoryData<string, bool> Recipes()
    {
        TheoryData<string, bool> recipes = new() { { "caddyfile", false }, { "nginx", false }, { "caddyfile", true }, { "nginx", true } };
        if (Traefik.IsInstalled)
        {
            recipes.Add("yaml", false);
        }

        return recipes;
    }

    [Theory]
    [MemberData(nameof(Recipes))]
    public async Task A_recipe_leads_from_a_deep_link_through_the_sign_in_and_back_for_members_only(string recipe, bool inRealm)
    {
        await using var site = new GatedSite();
        await site.StartAsync(recipe, inRealm);
        await using var ada = await Visitor.ArriveAsync(chromium);

        // axe fetches style sheets of another origin for itself, which a page with no scripts does not allow.
        ada.Tolerate("'connect-src' was not explicitly set");
        var deepLink = $"{site.App.Url}/reports/a%20b?year=2026&q=%C3%BC%26x+y";

        await ada.OpenAsync(deepLink);
        await ada.Username.FillAsync("ada");
        await ada.PressAsync("Register");
        await Expect(ada.Page.Locator("main")).ToContainTextAsync("You’re signed in as ada");
        Assert.Equal(deepLink, ada.Page.Url);
        await ada.InspectAsync($"gate-refusal-{recipe}");

        await ada.Page.GetByRole(AriaRole.Link, new() { Name = "Use another account" }).ClickAsync();
        await Expect(ada.Page).ToHaveURLAsync($"{site.Id.Url}/?return_to={Uri.EscapeDataString(deepLink)}&prompt=select_account");

        var id = (await site.Admin.GetAsync("/v1/admin/users")).As<Page<User>>().Items.Single().Id;
        (await site.Admin.PutAsync("/v1/admin/groups/family")).Is(201);
        (await site.Admin.PutAsync($"/v1/admin/groups/family/members/{id}")).Is(204);
        (await site.Admin.DeleteAsync($"/v1/admin/users/{id}/sessions")).Is(204);
        await ada.OpenAsync(deepLink);
        await ada.PressAsync("Sign in");
        await Expect(ada.Page.Locator("body")).ToContainTextAsync($"\"remote-user\":\"{id}\"");
        Assert.Equal(deepLink, ada.Page.Url);
        Assert.DoesNotContain("passkey_session", await ada.Page.ContentAsync());

        await ada.OpenAsync(site.Elsewhere);
        await Expect(ada.Page.Locator("main")).ToContainTextAsync("cookie_domain");
        await ada.InspectAsync($"gate-out-of-reach-{recipe}");
    }

    [Theory]
    [MemberData(nameof(Recipes))]
    public async Task A_recipe_gives_the_app_its_own_cookies_and_none_of_the_clients_claims(string recipe, bool inRealm)
    {
        await using var site = new GatedSite();
        await site.StartAsync(recipe, inRealm);
        var ada = await Person.RegisteredAsync(site.Id.With("X-Forwarded-For", "203.0.113.7"), "ada");
        Assert.Contains("\"address\":\"127.0.0.1\"", (await ada.Api.GetAsync("/v1/me/sessions")).Is(200).Body);
        await ada.JoinAsync(site.Admin, "family", "admins");
        var ours = (await site.Id.PostAsync("/v1/login/verify", await ada.PrepareLoginAsync() with { Session = "cookie" })).Cookie;
        string[] names = ["Remote-User", "Remote-Username", "Remote-Name", "Remote-Email", "Remote-Groups", "Remote_User"];
        var forger = names.Aggregate(site.App, (client, name) => client.With(name, "forged"));

        var seen = (await forger.With("Cookie", $"a=1; {ours}; {ours}; b=2; {ours}").PostAsync("/notes", "{}")).Is(200);

        Assert.Equal(
            [ada.Id, "ada", "ada", "", "admins,family", ""], names.Select(name => (string?)seen.Json[name.ToLowerInvariant()] ?? ""));
        Assert.Equal(("a=1; b=2", "{}"), (((string)seen.Json["cookie"]!).TrimEnd(';', ' '), (string?)seen.Json["body"]));
        Assert.DoesNotContain("passkey_session", (await forger.With("Cookie", ours).GetAsync("/")).Is(200).Body);
        (await forger.PostAsync("/notes", "{}")).IsRefused(401, "unauthenticated");
        if (inRealm)
        {
            (await site.App.WithBearer((await Person.RegisteredAsync(site.Default)).Latest.AccessToken).GetAsync("/")).Is(401);
        }

        (await forger.With("Origin", site.Id.Url).With("Access-Control-Request-Method", "GET").SendAsync(HttpMethod.Options, "/")).Is(401);
    }
}
