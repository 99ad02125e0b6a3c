using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Features.FrontEnd;

public partial class FrontDoorTests
{
    private const string OpenerPolicy = "Cross-Origin-Opener-Policy";

    [Theory]
    [InlineData("")]
    [InlineData("&prompt=consent")]
    public async Task A_session_is_sent_back_at_once_and_a_popup_keeps_its_opener(string more)
    {
        var (server, _, cookie) = await SignedInAsync();

        var answer = (await cookie.GetAsync($"/?return_to={Uri.EscapeDataString($"{server.Url}/device?a=b c")}{more}")).Is(302);

        Assert.Equal(
            ($"{server.Url}/device?a=b%20c", "unsafe-none", "no-store"),
            (answer.Header("Location"), answer.Header(OpenerPolicy), answer.Header("Cache-Control")));
    }

    [Theory]
    [InlineData("return_to=https://evil.test/")]
    [InlineData("return_to=//evil.test/")]
    [InlineData("return_to=/a&return_to=/b")]
    public async Task An_address_that_is_not_trusted_reaches_neither_a_header_nor_the_page(string query)
    {
        var (_, _, cookie) = await SignedInAsync();

        var answer = (await cookie.GetAsync($"/?{query}&prompt=select_account")).Is(200);

        (await cookie.GetAsync($"/?{query}")).Is(200);
        Assert.Null(ArrivalOf(answer)["returnTo"]);
        Assert.DoesNotContain("evil", answer.Body);
        Assert.Equal("same-origin", answer.Header(OpenerPolicy));
    }

    [Theory]
    [InlineData("login", false)]
    [InlineData("create", false)]
    [InlineData("select_account", true)]
    [InlineData("select_account+login", false)]
    public async Task A_prompt_shows_the_form_to_a_session_and_only_a_choice_of_accounts_offers_to_go_on(string prompt, bool offers)
    {
        var (server, person, cookie) = await SignedInAsync();

        var answer = (await cookie.GetAsync($"/?return_to=/device&prompt={prompt}")).Is(200);

        Assert.Equal((true, $"{server.Url}/device"), ((bool)ArrivalOf(answer)["fresh"]!, (string?)ArrivalOf(answer)["returnTo"]));
        Assert.Equal(offers, answer.Body.Contains($"Continue as {person.Username}", StringComparison.Ordinal));
    }

    [Fact]
    public async Task What_the_address_brings_stays_text()
    {
        const string Markup = "</script><!--\"><img src=x>";
        var (_, _, cookie) = await SignedInAsync();
        var given = Uri.EscapeDataString(Markup);

        var answer = (await cookie.GetAsync($"/?return_to=/{given}&login_hint={given}&ui_locales={given}&prompt=select_account")).Is(200);

        Assert.Equal(Markup, (string?)ArrivalOf(answer)["username"]);
        Assert.DoesNotContain("<img", answer.Body);
    }

    [Fact]
    public async Task Any_origin_may_load_the_form_and_learns_whether_it_is_listed()
    {
        var server = await TestServer.SharedAsync();
        var stranger = server.Api.With("Origin", "https://stranger.test");

        var (script, setup) = ((await stranger.GetAsync("/client.js")).Is(200), (await stranger.GetAsync("/client.json")).Is(200));

        Assert.All([script, setup], answer => Assert.Equal("*", answer.Header("Access-Control-Allow-Origin")));
        Assert.False((bool)setup.Json["originListed"]!);
        Assert.True((bool)(await server.Api.With("Origin", server.Url).GetAsync("/client.json")).Json["originListed"]!);
        Assert.Null((await stranger.GetAsync("/")).Header("Access-Control-Allow-Origin"));
    }

    private static async Task<(TestServer Server, Person Person, ApiClient Cookie)> SignedInAsync()
    {
        var server = await TestServer.SharedAsync();
        var person = await Person.RegisteredAsync(server.Api);
        return (server, person, await person.LogInWithCookieAsync());
    }

    private static JsonNode ArrivalOf(Answer page) => JsonNode.Parse(Arrival().Match(page.Body).Groups[1].Value)!;

    [GeneratedRegex("""<script id="arrival"[^>]*>(.*?)</script>""")]
    private static partial Regex Arrival();
}
