using PasskeyServer.Domain.Sessions;
using PasskeyServer.TestSupport;
using PasskeyServer.TestSupport.Proxies;

namespace PasskeyServer.ProcessTests.Proxies;

/// <summary>Through the gate's recipes, a visitor can neither add, change nor remove what the app is told about them.</summary>
[Collection<GatedSites>]
public sealed class ForgedHeaderTests(GatedSites.Fixture sites)
{
    private const string Forged = "forged";

    // All that a header's name may hold beside letters and digits. CGI and its heirs read any of them as an underscore.
    private const string Separators = "-_.!#$%&'*+^`|~";

    private static readonly string[] s_identity = ["Remote-User", "Remote-Username", "Remote-Name", "Remote-Email", "Remote-Groups"];

    private static readonly string[] s_spellings =
    [
        .. from name in s_identity
           from separator in Separators
           select name.Replace('-', separator),
        .. s_identity.Select(name => name.ToLowerInvariant()),
        .. s_identity.Select(name => name.ToUpperInvariant()),
        .. s_identity.Select(name => name.ToUpperInvariant().Replace('-', '_')),
    ];

    [Theory]
    [MemberData(nameof(GatedSites.EveryProxy), MemberType = typeof(GatedSites))]
    public async Task No_spelling_or_repetition_of_an_identity_header_reaches_the_app(ProxyKind proxy)
    {
        var site = await sites.BehindAsync(proxy);
        var ada = await site.SignInMemberAsync();
        string[] forged = [.. s_spellings.Concat(s_identity).Select(name => $"{name}: {Forged}")];
        var forger = s_spellings.Aggregate(site.App, (client, name) => client.With(name, Forged));

        Assert.Equal(401, await site.PostRawAsync(forged));
        (await forger.GetAsync("/")).Is(401);
        Assert.Empty(site.Echo.Requests);

        Assert.Equal(200, await site.PostRawAsync([$"Cookie: {ada.CookieHeader()}", .. forged]));
        (await forger.With("Cookie", ada.CookieHeader()).GetAsync("/")).Is(200);
        AssertOnlyTheGateSpoke(site, ada);
    }

    [Theory]
    [MemberData(nameof(GatedSites.EveryProxy), MemberType = typeof(GatedSites))]
    public async Task A_header_that_the_gate_never_sends_cannot_be_added_beside_its_own(ProxyKind proxy)
    {
        var site = await sites.BehindAsync(proxy);
        var ada = await site.SignInMemberAsync();

        var answer = await site.App.With("Cookie", ada.CookieHeader()).With("Remote-Role", Forged).GetAsync("/");

        if (proxy == ProxyKind.Nginx)
        {
            Assert.Contains("Remote-Role", answer.IsRefused(400, "invalid_request"));
            Assert.Empty(site.Echo.Requests);
        }
        else
        {
            AssertOnlyTheGateSpoke(site, ada);
        }
    }

    [Theory]
    [MemberData(nameof(GatedSites.EveryProxy), MemberType = typeof(GatedSites))]
    public async Task Naming_a_header_in_Connection_does_not_remove_it(ProxyKind proxy)
    {
        var site = await sites.BehindAsync(proxy);
        var ada = await site.SignInMemberAsync();
        var names = string.Join(", ", [.. s_identity, "Sec-Gate-Cookies", "X-Forwarded-For"]);
        string[][] attempts =
        [
            [$"Connection: {names}"],
            ["Connection: keep-alive", $"connection: {names.ToLowerInvariant()}"],
            [$"Connection: Upgrade,{names}", "Upgrade: websocket"],
            [$"Connection: {names},upgrade", "Upgrade: websocket"],
        ];

        foreach (var attempt in attempts)
        {
            Assert.Equal(200, await site.PostRawAsync([$"Cookie: {ada.CookieHeader()}", .. attempt]));
        }

        AssertOnlyTheGateSpoke(site, ada);
    }

    [Theory]
    [MemberData(nameof(GatedSites.EveryProxy), MemberType = typeof(GatedSites))]
    public async Task An_identity_header_cannot_follow_the_body_as_a_trailer(ProxyKind proxy)
    {
        var site = await sites.BehindAsync(proxy);
        var ada = await site.SignInMemberAsync();
        var cookie = $"Cookie: {ada.CookieHeader()}";
        string[] trailers = [.. s_spellings.Select(name => $"{name}: {Forged}")];

        Assert.Equal(200, await site.PostRawAsync([cookie], trailers));
        Assert.Equal(200, await site.PostRawAsync([cookie, $"Trailer: {string.Join(", ", s_identity)}"], trailers));

        AssertOnlyTheGateSpoke(site, ada);
        Assert.All(site.Echo.Requests, request => Assert.Equal("{}", request.Body));
    }

    // Further requests would travel inside the upgraded connection, where the proxy neither asks the gate nor removes a header.
    [Theory]
    [MemberData(nameof(GatedSites.EveryProxy), MemberType = typeof(GatedSites))]
    public async Task The_app_is_not_offered_an_upgrade_to_HTTP2(ProxyKind proxy)
    {
        var site = await sites.BehindAsync(proxy);
        var ada = await site.SignInMemberAsync();
        string[] values = ["h2c", "H2C", "h2", "websocket, h2c", "h2c, websocket", "h2c, foo", "websocket h2c", "websocket/13", "TLS/1.2"];
        string[][] offers =
        [
            .. values.Select(value => new[] { $"Upgrade: {value}" }),
            ["upgrade:\th2c"],
            ["Upgrade: websocket", "Upgrade: h2c"],
            ["Upgrade: h2c", "Upgrade: websocket"],
            ["Upgrade:", "Upgrade: h2c"],

            // To a regular expression that ignores case, a long s is an s.
            ["Upgrade: web\u017Focket"],
        ];
        string[][] connections =
        [
            [],
            ["Connection: Upgrade"],
            ["Connection: keep-alive", "Connection: upgrade"],
            ["Connection: Upgrade", "HTTP2-Settings: AAMAAABk"],
            ["Connection: Upgrade, HTTP2-Settings", "HTTP2-Settings: AAMAAABk"],
        ];

        foreach (var headers in offers.SelectMany(_ => connections, (offer, connection) => offer.Concat(connection)))
        {
            await site.PostRawAsync([$"Cookie: {ada.CookieHeader()}", .. headers]);
        }

        AssertOnlyTheGateSpoke(site, ada);
        Assert.Empty(site.Echo.Requests.Select(request => request["upgrade"]).Except(["", "websocket"]));
        Assert.All(site.Echo.Requests, request => Assert.Equal("", request["http2-settings"]));
    }

    [Theory]
    [MemberData(nameof(GatedSites.EveryProxy), MemberType = typeof(GatedSites))]
    public async Task No_spelling_of_a_header_that_other_proxies_vouch_for_reaches_the_app(ProxyKind proxy)
    {
        var site = await sites.BehindAsync(proxy);

        await AssertOtherProxiesHeadersAreDroppedAsync(site);
    }

    [Theory]
    [MemberData(nameof(GatedSites.EveryCaddy), MemberType = typeof(GatedSites))]
    public async Task The_Caddy_recipe_for_use_behind_another_proxy_drops_those_headers_too(ProxyKind proxy)
    {
        var lines = ManualPage.Guide("gate").Blocks.Where(block => block.Language == "caddyfile").Skip(1).Select(block => block.Code);
        var recipe = GatedSite.Recipe("gate", "caddyfile").Replace("request_header -*Forwarded*\n", string.Concat(lines));
        await using var site = new GatedSite(proxy) { GateRecipe = recipe };
        await site.StartAsync();

        Assert.DoesNotContain("*Forwarded*", recipe, StringComparison.Ordinal);
        await AssertOtherProxiesHeadersAreDroppedAsync(site);
    }

    [Theory]
    [MemberData(nameof(GatedSites.EveryProxy), MemberType = typeof(GatedSites))]
    public async Task A_visitor_cannot_describe_their_own_request_to_the_gate_or_the_app(ProxyKind proxy)
    {
        var site = await sites.BehindAsync(proxy);
        var ada = await site.SignInMemberAsync();
        var forger = site.App.With("Accept", "text/html")
            .With("X-Original-URL", $"https://{Forged}.example.test/")
            .With("X-Forwarded-Host", $"{Forged}.example.test")
            .With("X-Forwarded-Uri", $"/{Forged}")
            .With("X-Forwarded-Prefix", $"/{Forged}")
            .With("X-Forwarded-Port", Forged)
            .With("X-Forwarded-Proto", "http")
            .With("X-Forwarded-For", "203.0.113.7")
            .With("X_Forwarded_For", Forged)
            .With("X-Forwarded.Host", Forged)
            .With("X.Forwarded.Proto", Forged)
            .With("Forwarded", $"for={Forged}")
            .With("Sec-Gate-Cookies", "1");

        var refused = await forger.With("Cookie", "own=secret").GetAsync("/notes?a=b");
        var admitted = await forger.With("Cookie", $"own=secret; {ada.CookieHeader()}").GetAsync("/notes?a=b");

        Assert.Equal($"{site.App.Url}/notes?a=b", TestBrowser.Redirected(refused)["return_to"]);
        Assert.All([refused, admitted], answer => Assert.Null(answer.Header("Cookie")));
        AssertOnlyTheGateSpoke(site, ada);
        var seen = EchoedRequest.From(admitted);
        Assert.Equal(("https", new Uri(site.App.Url).Authority), (seen["x-forwarded-proto"], seen["x-forwarded-host"]));
    }

    // Caddy and nginx have placeholders, and a name is the one part of these headers that a visitor writes.
    [Theory]
    [MemberData(nameof(GatedSites.EveryProxy), MemberType = typeof(GatedSites))]
    public async Task A_name_that_looks_like_a_placeholder_stays_text(ProxyKind proxy)
    {
        var site = await sites.BehindAsync(proxy);
        var eve = await site.SignInMemberAsync("{http.request.host} {env.PATH} $host $1");

        await site.App.With("Cookie", eve.CookieHeader()).GetAsync("/");

        AssertOnlyTheGateSpoke(site, eve);
    }

    [Theory]
    [MemberData(nameof(GatedSites.EveryProxy), MemberType = typeof(GatedSites))]
    public async Task The_app_gets_its_own_cookies_and_none_of_ours(ProxyKind proxy)
    {
        var site = await sites.BehindAsync(proxy);
        var ada = await site.SignInMemberAsync();
        var live = ada.CookieHeader();
        var stale = string.Join("; ", SessionCookie.OurNames.Select(name => $"{name}=stale"));
        (string[] Sent, string Kept)[] cases =
        [
            ([live], ""),
            ([$"{stale}; {live}"], ""),
            ([$"a=1; {live}; {stale}; b=2; {live}"], "a=1; b=2"),
            ([$"{live};a=1;\t{stale.Replace(" ", "")}"], "a=1"),
            (["a=1", live, $"b=2; {stale}"], "a=1; b=2"),
            ([$"my_passkey_session=1; {live}; passkey_sessions=passkey_home=2"], "my_passkey_session=1; passkey_sessions=passkey_home=2"),
        ];

        foreach (var (sent, kept) in cases)
        {
            Assert.Equal(200, await site.PostRawAsync(sent.Select(header => $"Cookie: {header}")));
            var cookies = site.Echo.Requests.Last()["cookie"]
                .Split([';', '\n'], StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
            Assert.Equal(kept, string.Join("; ", cookies));
        }
    }

    [Theory]
    [MemberData(nameof(GatedSites.EveryCaddy), MemberType = typeof(GatedSites))]
    public async Task The_Caddy_recipe_holds_with_the_session_check_in_place_of_the_gate(ProxyKind proxy)
    {
        var recipe = GatedSite.Recipe("gate", "caddyfile")
            .Replace("gate/family", "check").Replace(" Remote-Username", "").Replace(" Remote-Groups", "");
        await using var site = new GatedSite(proxy) { GateRecipe = recipe };
        await site.StartAsync();
        var ada = await site.SignInMemberAsync();
        string[] headers = [$"Cookie: {ada.CookieHeader()}", "Connection: Remote-User", .. s_spellings.Select(name => $"{name}: {Forged}")];

        Assert.Equal(200, await site.PostRawAsync(headers));
        (await ada.Api.PostAsync("/v1/session/logout")).Is(204);
        Assert.Equal(401, await site.PostRawAsync(headers));

        var seen = Assert.Single(site.Echo.Requests);
        Assert.Equal((ada.Person.Id, ""), (seen["remote-user"], seen["cookie"]));
        Assert.DoesNotContain(seen.Fields, field => field.Contains(Forged, StringComparison.Ordinal));
    }

    private static async Task AssertOtherProxiesHeadersAreDroppedAsync(GatedSite site)
    {
        var ada = await site.SignInMemberAsync();
        string[] names = ["X-Forwarded-User", "X-Forwarded-Email", "X-Forwarded-Groups", "X-Forwarded-Preferred-Username", "X-Real-IP"];

        foreach (var name in names)
        {
            string[] spellings =
            [
                name.ToLowerInvariant(),
                name.ToUpperInvariant(),
                .. Separators.Select(separator => name.Replace('-', separator)),
                .. Separators.Select(separator => $"X{separator}{name[2..]}"),
                .. Separators.Select(separator => $"X-{name[2..].Replace('-', separator)}"),
            ];
            Assert.Equal(200, await site.PostRawAsync([$"Cookie: {ada.CookieHeader()}", .. spellings.Select(sent => $"{sent}: {Forged}")]));
        }

        AssertOnlyTheGateSpoke(site, ada);
        Assert.All(site.Echo.Requests, request => Assert.Equal(site.Proxy is Caddy ? "" : "127.0.0.1", request["x-real-ip"]));
    }

    private static void AssertOnlyTheGateSpoke(GatedSite site, TestBrowser member)
    {
        var (id, name) = (member.Person.Id, member.Person.Username);
        Assert.NotEmpty(site.Echo.Requests);
        foreach (var request in site.Echo.Requests)
        {
            Assert.DoesNotContain(request.Fields, field => field.Contains(Forged, StringComparison.Ordinal));
            Assert.Equal([id, name, name, "", "family"], s_identity.Select(header => request[header.ToLowerInvariant()]));
            Assert.Equal("127.0.0.1", request["x-forwarded-for"]);
            Assert.DoesNotContain("passkey_", request["cookie"], StringComparison.Ordinal);
        }
    }
}
