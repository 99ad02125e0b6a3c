using System.Net;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Features.Gate;

public class GateTests
{
    private const string Gate = "/v1/session/gate";
    private const string Id = "https://id.example.org";
    private const string DeepLink = "https://app.example.org/a%20b/c?x=1&y=%2F,z";

    [Theory]
    [BothStores]
    public async Task It_names_a_member_in_five_headers_until_they_leave_or_the_group_is_deleted(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var zoe = await Person.RegisteredAsync(server.Api, $"zoë {Guid.NewGuid()}");
        var (browser, first, second) = (await zoe.LogInWithCookieAsync(), $"a{zoe.Id}", $"B{zoe.Id}");
        var name = zoe.Username.Replace("ë", "%C3%AB");
        string[] headers = ["Remote-User", "Remote-Username", "Remote-Name", "Remote-Email", "Remote-Groups"];

        Assert.Equal([zoe.Id, name, name, "", ""], headers.Select((await browser.GetAsync($"{Gate}?groups={first}")).Is(200).Header));
        (await browser.GetAsync($"{Gate}/{first}")).IsRefused(403, "not_in_group");

        await zoe.JoinAsync(server.Admin, second, first);
        Assert.Equal($"{first},{second}", (await browser.GetAsync($"{Gate}/other,b{zoe.Id}")).Is(200).Header("Remote-Groups"));
        (await zoe.Api.GetAsync($"{Gate}/{first}")).Is(200);
        (await browser.GetAsync($"{Gate}/{first[..^1]}?groups={first}")).IsRefused(403, "not_in_group");
        Assert.Null((await browser.GetAsync("/v1/session/check")).Is(200).Header("Remote-Groups"));

        (await server.Admin.DeleteAsync($"/v1/admin/groups/{first}")).Is(204);
        (await server.Admin.DeleteAsync($"/v1/admin/groups/{second}/members/{zoe.Id}")).Is(204);
        Assert.Null((await browser.GetAsync($"{Gate}/{first},{second}")).Is(403).Header("Remote-User"));
    }

    [Theory]
    [InlineData("POST")]
    [InlineData("OPTIONS")]
    [InlineData("HEAD")]
    [InlineData("PROPFIND")]
    public async Task The_method_the_origin_and_the_body_of_the_visit_decide_nothing(string method)
    {
        var server = await TestServer.SharedAsync();
        var browser = await (await Person.RegisteredAsync(server.Api)).LogInWithCookieAsync();
        Task<Answer> AskAsync(ApiClient visitor) => visitor
            .With("Origin", "https://app.example.org").With("Access-Control-Request-Method", "GET").With("Authorization", "Bearer own")
            .SendAsync(new HttpMethod(method), Gate, new StringContent("a=b", System.Text.Encoding.Unicode, "text/plain"));

        (await AskAsync(browser)).Is(200);
        (await AskAsync(server.Api)).Is(401);
    }

    [Theory]
    [InlineData("/")]
    [InlineData("/,")]
    [InlineData("/%20")]
    [InlineData("/staff,")]
    [InlineData("/$%7Bgroups%7D")]
    public async Task A_list_of_groups_that_came_out_wrong_admits_nobody(string list)
    {
        var ada = await Person.RegisteredAsync((await TestServer.SharedAsync()).Api);

        Assert.Contains("list of groups", (await ada.Api.GetAsync(Gate + list)).IsRefused(400, "invalid_request"));
    }

    [Theory]
    [InlineData("")]
    [InlineData("127.0.0.1,::1")]
    public async Task Someone_signed_out_is_sent_to_sign_in_in_the_way_that_each_proxy_takes(string trustedProxies)
    {
        await using var server = await StartAsync(("trusted_proxies", trustedProxies), ("rate_limit_per_minute", "1"));
        var signIn = $"{Id}/?return_to={Uri.EscapeDataString(DeepLink)}";
        var (caddy, nginx) = (Visiting(server.Api, DeepLink), server.Api.With("X-Original-URL", DeepLink));

        Assert.Equal((302, signIn), await AskAsync(caddy));
        Assert.Equal((401, signIn), await AskAsync(nginx));
        Assert.Equal((401, signIn), await AskAsync(caddy.With("X-Original-URL", DeepLink)));
        Assert.Equal((401, null), await AskAsync(caddy.With("Accept", "application/json")));
        Assert.Equal((401, null), await AskAsync(server.Api.With("Accept", "text/html")));
        Assert.Equal((401, null), await AskAsync(caddy.With("X-Forwarded-Uri", "@evil.test/")));
        Assert.Equal((401, null), await AskAsync(server.Api.With("X-Original-URL", "javascript:alert(1)")));
        Assert.Equal((403, null), await AskAsync(caddy.With("X-Forwarded-Proto", "http")));
        Assert.Equal(
            (302, $"{Id}/?return_to={Uri.EscapeDataString("https://app.example.org/")}"),
            await AskAsync(caddy.With("X-Forwarded-Uri", $"/?{new string('&', 4000)}")));

        static async Task<(int, string?)> AskAsync(ApiClient proxy)
        {
            var answer = await proxy.GetAsync($"{Gate}/staff?x=1");
            return (answer.Status, answer.Header("Location"));
        }
    }

    [Theory]
    [InlineData("example.org", "https://app.example.com/")]
    [InlineData("example.org", "https://notexample.org/")]
    [InlineData("example.org", "https://app.example.org./")]
    [InlineData("", "https://app.example.org/")]
    public async Task A_host_that_the_cookie_cannot_reach_gets_the_cause_and_no_redirect(string cookieDomain, string url)
    {
        await using var server = await StartAsync(("cookie_domain", cookieDomain));

        var page = await Visiting(server.Api, url).GetAsync(Gate);
        var call = await server.Api.With("X-Original-URL", url).GetAsync(Gate);

        Assert.Equal((403, "text/html"), (page.Status, page.ContentHeaders.ContentType?.MediaType));
        Assert.Contains("cookie_domain", page.Body);
        Assert.Contains("cookie_domain", call.IsRefused(401, "unauthenticated"));
        Assert.Equal((null, null), (page.Header("Location"), call.Header("Location")));
    }

    [Theory]
    [InlineData($"{Id}/")]
    [InlineData($"{Id}/?return_to=https%3A%2F%2Fapp.example.org%2F")]
    [InlineData("https://id.example.org:8443/?return_to=https%3A%2F%2Fid.example.org%3A8443%2Fadmin")]
    public async Task A_sign_in_page_that_is_itself_behind_the_gate_gets_the_cause_and_no_redirect(string url)
    {
        await using var server = await StartAsync();
        var outsider = await TestBrowser.SignedInAsync(server, Id);

        foreach (var api in (ApiClient[])[server.Api, outsider.Api])
        {
            Assert.Contains("The sign-in page is behind the gate", (await Visiting(api, url).GetAsync($"{Gate}/staff")).Is(403).Body);
        }

        var call = await server.Api.With("X-Original-URL", url).GetAsync(Gate);
        Assert.Contains("without forward auth", call.IsRefused(401, "unauthenticated"));
        Assert.Null(call.Header("Location"));
    }

    [Theory]
    [InlineData($"{Id}/reports")]
    [InlineData("https://id.example.org:8443/")]
    [InlineData("https://id.example.org:8443/?return_to=%2Fnotes")]
    public async Task Another_path_or_port_of_the_sign_in_host_may_be_behind_the_gate(string url)
    {
        await using var server = await StartAsync();

        Assert.Equal(url, TestBrowser.Redirected(await Visiting(server.Api, url).GetAsync(Gate))["return_to"]);
    }

    [Theory]
    [InlineData("Remote.Groups", 400, 403)]
    [InlineData("remote_user", 400, 403)]
    [InlineData("Remote-Role", 400, 403)]
    [InlineData("REMOTE-GROUPS", 200, 200)]
    [InlineData("Remote", 200, 200)]
    [InlineData("Remoteness", 200, 200)]
    public async Task A_header_like_the_gates_that_no_proxy_will_replace_is_refused(string name, int status, int toNginx)
    {
        var forger = (await Person.RegisteredAsync((await TestServer.SharedAsync()).Api)).Api.With(name, "admins");

        (await forger.GetAsync(Gate)).Is(status);
        (await forger.With("X-Original-URL", DeepLink).GetAsync(Gate)).Is(toNginx);
    }

    [Fact]
    public async Task Someone_outside_the_groups_gets_a_page_that_offers_another_account()
    {
        await using var server = await StartAsync();
        var eve = new Person(server.Api, "<b>eve</b>", Id);
        (await eve.RegisterAsync()).Is(201);

        var page = (await Visiting(await eve.LogInWithCookieAsync(), DeepLink).GetAsync($"{Gate}/staff")).Is(403).Body;

        Assert.DoesNotContain("<b>", page);
        Assert.DoesNotContain("staff", page);
        Assert.Contains("<b>eve</b>", WebUtility.HtmlDecode(page));
        Assert.Contains($"{Id}/?return_to={Uri.EscapeDataString(DeepLink)}&prompt=select_account", WebUtility.HtmlDecode(page));
    }

    [Fact]
    public async Task A_proxy_that_asks_gets_the_cookies_back_without_ours()
    {
        const string HostOnly = "__Host-passkey_home=1; passkey_home=1; __Host-passkey_admin=1";
        var server = await TestServer.SharedAsync();
        var ada = await Person.RegisteredAsync(server.Api);
        var ours = (await server.Api.PostAsync("/v1/login/verify", await ada.PrepareLoginAsync() with { Session = "cookie" })).Cookie;
        using var bytes = new HttpClient(new SocketsHttpHandler
        {
            UseCookies = false,
            UseProxy = false,
            RequestHeaderEncodingSelector = (_, _) => System.Text.Encoding.Latin1,
        });
        var browser = (server.Api with { Http = bytes })
            .With("Cookie", $"a=é; {ours};__Secure-{ours}; my_passkey_session=b=c; {HostOnly}");

        Assert.Null((await browser.GetAsync(Gate)).Is(200).Header("Cookie"));
        Assert.Equal("a=é; my_passkey_session=b=c", (await browser.With("Sec-Gate-Cookies", "1").GetAsync(Gate)).Is(200).Header("Cookie"));
    }

    private static Task<TestServer> StartAsync(params (string, string)[] more) => TestServer.StartAsync(
        Store.Sqlite, [("rp_id", "example.org"), ("public_url", Id), ("cookie_domain", "example.org"), ("registration", "open"), .. more]);

    // As Caddy and Traefik describe a browser's request for a page.
    private static ApiClient Visiting(ApiClient api, string url) => api
        .With("Accept", "text/html,*/*;q=0.8")
        .With("X-Forwarded-For", "203.0.113.7")
        .With("X-Forwarded-Proto", "https")
        .With("X-Forwarded-Host", url.Split('/')[2])
        .With("X-Forwarded-Uri", $"/{url.Split('/', 4)[3]}");
}
