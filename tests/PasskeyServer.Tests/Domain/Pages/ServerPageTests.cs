using System.Net;
using System.Text;
using Microsoft.AspNetCore.Http;
using PasskeyServer.Domain.Pages;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Domain.Pages;

public class ServerPageTests
{
    private static readonly ServerPage s_page = ServerPage.Message(403, "notFound.title", "notFound.text");

    [Fact]
    public async Task What_fills_a_page_stays_text()
    {
        const string Markup = "\"><script>alert(1)</script>{1}";
        var filled = new Phrase("lastUsed", Markup);

        var (_, html) = await RenderAsync(ServerPage.Message(400, filled, filled, new PageLink(filled, $"/?{Markup}")));

        Assert.StartsWith("<!DOCTYPE html>", html);
        Assert.DoesNotContain("<script", html);
        Assert.Contains($"<h1>Last used {Markup}</h1>", WebUtility.HtmlDecode(html));
    }

    [Theory]
    [InlineData(null, null, "en")]
    [InlineData(null, "fr-CH, fr;q=0.9, ja;q=0.7, de-AT;q=0.8", "de")]
    [InlineData(null, "de;q=0, es", "es")]
    [InlineData(null, ";;,=,-, *, JA", "ja")]
    [InlineData("fr-CA es_MX de", "ja", "es")]
    [InlineData("fr", "ja", "ja")]
    public async Task A_page_is_in_the_first_language_that_the_app_or_else_the_browser_asks_for(string? app, string? browser, string chosen)
    {
        var (response, html) = await RenderAsync(s_page with { UiLocales = app }, browser);

        Assert.Equal(chosen, response.Headers.ContentLanguage);
        Assert.Contains($"<html lang=\"{chosen}\"", html);
    }

    [Fact]
    public async Task A_page_is_never_framed_even_where_the_sign_in_page_may_be()
    {
        await using var server = await TestServer.StartAsync(Store.Sqlite, ("top_origins", "https://shop.example.org"));

        var answer = await server.Api.GetAsync("/nothing");

        Assert.EndsWith("frame-ancestors 'none'", answer.Header("Content-Security-Policy"));
        Assert.DoesNotContain("script-src", answer.Header("Content-Security-Policy"));
        Assert.Equal(("DENY", "no-store"), (answer.Header("X-Frame-Options"), answer.Header("Cache-Control")));
    }

    [Fact]
    public async Task A_form_target_cannot_add_to_the_policy()
    {
        var (response, _) = await RenderAsync(s_page with { FormTargets = ["https://app.example.org", "https://a.example;script-src"] });

        Assert.EndsWith(" https://app.example.org; frame-ancestors 'none'", response.Headers.ContentSecurityPolicy.ToString());
    }

    private static async Task<(HttpResponse Response, string Html)> RenderAsync(ServerPage page, string? acceptLanguage = null)
    {
        using var body = new MemoryStream();
        var context = new DefaultHttpContext { RequestServices = (await TestServer.SharedAsync()).Services, Response = { Body = body } };
        context.Request.Headers.AcceptLanguage = acceptLanguage;
        await page.ExecuteAsync(context);
        return (context.Response, Encoding.UTF8.GetString(body.ToArray()));
    }
}
