using System.Net;
using System.Net.WebSockets;
using System.Text;
using PasskeyServer.TestSupport;
using PasskeyServer.TestSupport.Proxies;

namespace PasskeyServer.ProcessTests.Proxies;

/// <summary>Ordinary traffic through the gate's recipes.</summary>
[Collection<GatedSites>]
public sealed class GateRecipeTests(GatedSites.Fixture sites)
{
    [Theory]
    [MemberData(nameof(GatedSites.EveryProxy), MemberType = typeof(GatedSites))]
    public async Task Under_bursts_the_app_gets_each_members_request_and_nothing_else(ProxyKind proxy)
    {
        var site = await sites.BehindAsync(proxy);
        TestBrowser[] members = [await site.SignInMemberAsync(), await site.SignInMemberAsync()];

        // With keep-alive, Caddy confuses the gate with the app once in some ten thousand requests.
        var bursts = site.Proxy is Caddy ? 500 : 100;

        async Task VisitAsync(int index)
        {
            if (index % 10 == 0)
            {
                (await site.App.GetAsync("/signed-out")).Is(401);
                return;
            }

            var member = members[index % 2];
            (await site.App.With("Cookie", member.CookieHeader()).GetAsync($"/{member.Person.Id}")).Is(200);
        }

        for (var burst = 0; burst < bursts; burst++)
        {
            await Task.WhenAll(Enumerable.Range(0, 60).Select(VisitAsync));
        }

        Assert.Empty(site.Echo.Requests
            .Where(request => request.Target != $"/{request["remote-user"]}" || request["cookie"] != "")
            .Select(request => request.Target));
        Assert.Equal(bursts * 54, site.Echo.Requests.Count);
    }

    [Theory]
    [MemberData(nameof(GatedSites.EveryProxy), MemberType = typeof(GatedSites))]
    public async Task A_WebSocket_opens_for_a_member_and_for_nobody_else(ProxyKind proxy)
    {
        var site = await sites.BehindAsync(proxy);
        var ada = await site.SignInMemberAsync();
        using var http = new HttpClient(Https.Handler(site.Proxy.AuthorityFile));
        using ClientWebSocket member = new(), stranger = new();
        member.Options.SetRequestHeader("Cookie", ada.CookieHeader());
        member.Options.SetRequestHeader("Remote-User", "forged");
        stranger.Options.CollectHttpResponseDetails = true;
        var (url, cancel) = (new Uri($"{site.App.Url.Replace("https:", "wss:")}/live"), TestContext.Current.CancellationToken);

        await Assert.ThrowsAsync<WebSocketException>(() => stranger.ConnectAsync(url, http, cancel));
        await member.ConnectAsync(url, http, cancel);

        using var message = new StreamReader(WebSocketStream.CreateReadableMessageStream(member), Encoding.UTF8);
        var seen = EchoedRequest.From(await message.ReadToEndAsync(cancel));
        Assert.Equal((ada.Person.Id, ""), (seen["remote-user"], seen["cookie"]));
        Assert.Equal(HttpStatusCode.Unauthorized, stranger.HttpStatusCode);
    }

    // Traefik's recipe sets Upgrade on every request, and counts on Traefik to drop it where Connection does not name it.
    [Theory]
    [MemberData(nameof(GatedSites.EveryProxy), MemberType = typeof(GatedSites))]
    public async Task An_ordinary_request_reaches_the_app_with_no_upgrade(ProxyKind proxy)
    {
        var site = await sites.BehindAsync(proxy);
        var cookie = (await site.SignInMemberAsync()).CookieHeader();

        (await site.App.With("Cookie", cookie).GetAsync("/")).Is(200);
        foreach (var headers in (string[][])[[], ["Connection: keep-alive"], ["Connection: close"], ["Connection: upgrade"]])
        {
            Assert.Equal(200, await site.PostRawAsync([$"Cookie: {cookie}", .. headers]));
        }

        Assert.Equal(["", "", "", "", ""], site.Echo.Requests.Select(request => request["upgrade"]));
    }

    [Theory]
    [MemberData(nameof(GatedSites.EveryProxy), MemberType = typeof(GatedSites))]
    public async Task A_long_URL_reaches_the_app_whole_or_leads_to_a_sign_in_page_that_opens(ProxyKind proxy)
    {
        var site = await sites.BehindAsync(proxy);
        var ada = await site.SignInMemberAsync();

        foreach (var length in (int[])[7_000, 8_500, 30_000])
        {
            foreach (var target in (string[])[$"/search?q={new string('q', length)}", $"/{new string('p', length)}"])
            {
                Assert.Equal(target, EchoedRequest.From(await site.App.With("Cookie", ada.CookieHeader()).GetAsync(target)).Target);

                var redirect = await site.App.With("Accept", "text/html").GetAsync(target);
                Assert.Equal(site.App.Url + (length < 8_000 ? target : "/"), TestBrowser.Redirected(redirect)["return_to"]);
                (await site.Id.GetAsync(redirect.Header("Location")![site.Id.Url.Length..])).Is(200);
            }
        }
    }

    [Theory]
    [MemberData(nameof(GatedSites.EveryProxy), MemberType = typeof(GatedSites))]
    public async Task Many_cookies_of_the_app_and_a_body_pass_for_a_member_and_no_method_passes_for_a_stranger(ProxyKind proxy)
    {
        var site = await sites.BehindAsync(proxy);
        var ada = await site.SignInMemberAsync();
        var own = string.Join("; ", Enumerable.Range(0, 4).Select(index => $"own{index}={new string('c', 4_000)}"));
        var preflight = site.App.With("Origin", site.Id.Url).With("Access-Control-Request-Method", "GET");

        var seen = EchoedRequest.From(await site.App.With("Cookie", $"{ada.CookieHeader()}; {own}").PostAsync("/notes", "{}"));

        Assert.Equal((own, "{}"), (seen["cookie"], seen.Body));
        (await site.App.PostAsync("/notes", "{}")).IsRefused(401, "unauthenticated");
        (await preflight.SendAsync(HttpMethod.Options, "/")).Is(401);
    }

    [Theory]
    [MemberData(nameof(GatedSites.EveryProxy), MemberType = typeof(GatedSites))]
    public async Task The_recipe_in_front_of_the_sign_in_host_leads_to_a_page_that_says_so(ProxyKind proxy)
    {
        await using var site = new GatedSite(proxy) { GatesSignIn = true };
        await site.StartAsync();

        foreach (var start in (ApiClient[])[site.App, site.Id])
        {
            var signIn = (await start.With("Accept", "text/html").GetAsync("/admin")).Is(302).Header("Location")!;
            var page = await site.Id.With("Accept", "text/html").GetAsync(signIn[site.Id.Url.Length..]);
            Assert.Contains("The sign-in page is behind the gate", page.Is(403).Body, StringComparison.Ordinal);
        }
    }

    [Theory]
    [MemberData(nameof(GatedSites.EveryProxy), MemberType = typeof(GatedSites))]
    public async Task A_realms_app_admits_its_own_users_and_not_those_of_the_default_realm(ProxyKind proxy)
    {
        await using var site = new GatedSite(proxy) { InRealm = true };
        await site.StartAsync();
        var (ada, eve) = (await site.SignInMemberAsync(), await Person.RegisteredAsync(site.Default));
        await eve.JoinAsync(site.Default.WithBearer(TestServer.AdminKey), "family");

        (await site.App.With("Cookie", ada.CookieHeader()).GetAsync("/")).Is(200);
        (await site.App.WithBearer(eve.Latest.AccessToken).GetAsync("/")).Is(401);
    }

    [Fact]
    public void The_example_is_the_Caddy_recipe_with_other_addresses()
    {
        var route = GatedSite.Recipe("gate", "caddyfile").Split('\n', 2)[1]
            .Replace("server:8080", "localhost:8080").Replace("id.example.org", "localhost").Replace("app:3000", "127.0.0.1:9002");

        Assert.Contains(route, File.ReadAllText(Path.Combine(Repository.Root, "examples", "gate", "Caddyfile")), StringComparison.Ordinal);
    }
}
