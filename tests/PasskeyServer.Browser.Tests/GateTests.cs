using PasskeyServer.TestSupport.Proxies;

namespace PasskeyServer.Browser.Tests;

public class GateTests(Chromium chromium)
{
    // In a realm, Traefik needs a host name that leads to the server, which no test can give it.
    [Theory]
    [InlineData(ProxyKind.SystemCaddy, false)]
    [InlineData(ProxyKind.CurrentCaddy, true)]
    [InlineData(ProxyKind.Nginx, false)]
    [InlineData(ProxyKind.Nginx, true)]
    [InlineData(ProxyKind.Traefik, false)]
    public async Task A_recipe_leads_from_a_deep_link_through_the_sign_in_and_back_for_members_only(ProxyKind proxy, bool inRealm)
    {
        await using var site = new GatedSite(proxy) { InRealm = inRealm };
        await site.StartAsync();
        await using var ada = await Visitor.ArriveAsync(chromium);

        // axe fetches style sheets of another origin for itself, which a page with no scripts does not allow.
        ada.Tolerate("'connect-src' was not explicitly set");
        var deepLink = $"{site.App.Url}/reports/a%20b?year=2026&q=%C3%BC%26x+y";

        await ada.OpenAsync(deepLink);
        await ada.Username.FillAsync("ada");
        await ada.PressAsync("Register");
        await Expect(ada.Page.Locator("main")).ToContainTextAsync("You’re signed in as ada");
        Assert.Equal(deepLink, ada.Page.Url);
        await ada.InspectAsync($"gate-refusal-{proxy}");

        await ada.Page.GetByRole(AriaRole.Link, new() { Name = "Use another account" }).ClickAsync();
        await Expect(ada.Page).ToHaveURLAsync($"{site.Id.Url}/?return_to={Uri.EscapeDataString(deepLink)}&prompt=select_account");

        var id = (await site.Admin.GetAsync("/v1/admin/users")).As<Page<User>>().Items.Single().Id;
        (await site.Admin.PutAsync("/v1/admin/groups/family")).Is(201);
        (await site.Admin.PutAsync($"/v1/admin/groups/family/members/{id}")).Is(204);
        (await site.Admin.DeleteAsync($"/v1/admin/users/{id}/sessions")).Is(204);
        await ada.OpenAsync(deepLink);
        await ada.PressAsync("Sign in");
        await Expect(ada.Page.Locator("body")).ToContainTextAsync($"remote-user: {id}");
        Assert.Equal(deepLink, ada.Page.Url);
        Assert.DoesNotContain("passkey_session", await ada.Page.ContentAsync());

        await ada.OpenAsync(site.Elsewhere);
        await Expect(ada.Page.Locator("main")).ToContainTextAsync("cookie_domain");
        await ada.InspectAsync($"gate-out-of-reach-{proxy}");
    }

    [Fact]
    public async Task A_sign_in_host_behind_the_gate_leads_to_a_page_that_says_so()
    {
        await using var site = new GatedSite(ProxyKind.SystemCaddy) { GatesSignIn = true };
        await site.StartAsync();
        await using var ada = await Visitor.ArriveAsync(chromium);

        await ada.OpenAsync(site.App.Url);

        await Expect(ada.Page.Locator("main")).ToContainTextAsync("The sign-in page is behind the gate");
        await ada.LookAsync("gated-sign-in");
    }

    [Fact]
    public async Task A_proxy_that_keeps_the_cookie_from_the_gate_leads_to_a_page_and_not_round_in_circles()
    {
        var recipe = GatedSite.Recipe("gate", "caddyfile").Replace("header_up Host", "header_up -Cookie\nheader_up Host");
        await using var site = new GatedSite(ProxyKind.SystemCaddy) { GateRecipe = recipe };
        await site.StartAsync();
        await using var ada = await Visitor.ArriveAsync(chromium);

        await ada.OpenAsync(site.App.Url);
        await ada.Username.FillAsync("ada");
        await ada.PressAsync("Register");

        await Expect(ada.Page.Locator("main")).ToContainTextAsync($"{site.App.Url} keeps sending you back here");
        ada.Tolerate("'connect-src' was not explicitly set");
        await ada.InspectAsync("redirect-loop");
        await ada.Page.GetByRole(AriaRole.Link, new() { Name = "Sign in again" }).ClickAsync();
        await Expect(ada.Username).ToHaveValueAsync("ada");
    }
}
