using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;
using PasskeyServer.Domain.Returns;
using PasskeyServer.Platform.Http;
using PasskeyServer.Platform.Settings;
using PasskeyServer.TestSupport;
using static PasskeyServer.TestSupport.TestBrowser;

namespace PasskeyServer.Tests.Features.OpenId;

public class PromptTests
{
    private static readonly Contracts.AdminAppRequest s_trusted = TestApp.Usual with { SkipConsent = true };

    [Fact]
    public async Task A_stranger_goes_by_the_sign_in_page_which_is_told_the_hints_and_the_apps_name()
    {
        var server = await TestServer.SharedAsync();
        var (app, ada) = (await TestApp.AddAsync(server, s_trusted), await SignedInAsync(server));

        var answer = await server.Api.GetAsync(app.AuthorizeUrl("login_hint=ada@example.org&ui_locales=de en"));

        var sent = Redirected(answer);
        Assert.StartsWith($"{server.Url}/?return_to=", answer.Header("Location"));
        Assert.Equal(("ada@example.org", "de en", null), (sent["login_hint"], sent["ui_locales"], sent.GetValueOrDefault("prompt")));
        Assert.Equal("Wiki", await NameOfAsync(sent["return_to"]));
        Assert.Null(await NameOfAsync($"/elsewhere?client_id={app.Id}"));
        Assert.Contains("code", Redirected(await ada.GetAsync(sent["return_to"])));

        async Task<string?> NameOfAsync(string url)
        {
            var settings = server.Services.GetRequiredService<IOptionsMonitor<ServerSettings>>().CurrentValue;
            var (address, call) = (ReturnAddress.Accept(url, settings)!, new Call(Actors.Anonymous, DateTime.UtcNow, settings));
            var names = await Task.WhenAll(server.Services.GetServices<IAppNames>().Select(source => source.NameOfAsync(address, call)));
            return names.OfType<string>().FirstOrDefault();
        }
    }

    [Fact]
    public async Task Only_a_new_passkey_check_meets_prompt_login_or_a_short_max_age()
    {
        await using var server = await TestServer.StartAsync();
        var (app, ada) = (await TestApp.AddAsync(server, s_trusted), await SignedInAsync(server));
        foreach (var demand in new[] { "prompt=login", "max_age=1", "max_age=0" })
        {
            var before = await app.SignInAsync(ada);
            server.Clock.Advance(TimeSpan.FromSeconds(2));

            var sent = Redirected(await ada.GetAsync(app.AuthorizeUrl(demand)));
            Assert.Equal("login", sent["prompt"]);
            Assert.Equal("login", Redirected(await ada.GetAsync(sent["return_to"]))["prompt"]);
            await ada.SignInAsync();
            server.Clock.Advance(TimeSpan.FromSeconds(5));
            var after = new AppTokens(await app.RedeemAsync(Redirected(await ada.GetAsync(sent["return_to"]))["code"]));

            Assert.Equal((long)before.Claims["auth_time"]! + 2, (long)after.Claims["auth_time"]!);
            var borrowed = $"{demand}&state=another&sent_at={sent["return_to"].Split("sent_at=")[1]}";
            Assert.Equal("login", Redirected(await ada.GetAsync(app.AuthorizeUrl(borrowed)))["prompt"]);
            server.Clock.Advance(TimeSpan.FromMinutes(30));
            Assert.Equal("login", Redirected(await ada.GetAsync(sent["return_to"]))["prompt"]);
            await ada.SignInAsync();
        }
    }

    [Fact]
    public async Task With_a_hint_or_a_long_max_age_the_subject_and_its_time_stay_the_same()
    {
        await using var server = await TestServer.StartAsync();
        var (app, ada) = (await TestApp.AddAsync(server, s_trusted), await SignedInAsync(server));
        var first = await app.SignInAsync(ada);
        server.Clock.Advance(TimeSpan.FromHours(1));

        foreach (var change in new[] { $"prompt=none&id_token_hint={first.Identity}", "max_age=10000" })
        {
            var claims = (await app.SignInAsync(ada, change)).Claims;
            Assert.Equal($"{first.Claims["sub"]} {first.Claims["auth_time"]}", $"{claims["sub"]} {claims["auth_time"]}");
        }

        Assert.Equal("login_required", Redirected(await ada.GetAsync(app.AuthorizeUrl("prompt=none&max_age=60")))["error"]);
    }

    [Fact]
    public async Task Prompt_none_never_shows_a_page()
    {
        var server = await TestServer.SharedAsync();
        var (app, ada) = (await TestApp.AddAsync(server), await SignedInAsync(server));
        var limited = await TestApp.AddAsync(server, TestApp.Usual with { Groups = ["nobody"] });
        var silent = app.AuthorizeUrl("prompt=none");

        Assert.Equal("login_required", Redirected(await server.Api.GetAsync(silent))["error"]);
        Assert.Equal("consent_required", Redirected(await ada.GetAsync(silent))["error"]);
        Assert.Equal("access_denied", Redirected(await ada.GetAsync(limited.AuthorizeUrl("prompt=none")))["error"]);
        await app.CodeAsync(ada);
        Assert.Contains("code", Redirected(await ada.GetAsync(silent)));
        Assert.Equal("login_required", Redirected(await ada.GetAsync(app.AuthorizeUrl("prompt=none&id_token_hint=a.b.c")))["error"]);
    }

    [Fact]
    public async Task A_hint_for_someone_else_gives_no_code()
    {
        var server = await TestServer.SharedAsync();
        var (app, ada, bob) = (await TestApp.AddAsync(server, s_trusted), await SignedInAsync(server), await SignedInAsync(server));
        var hint = $"id_token_hint={(await app.SignInAsync(ada)).Identity}";

        var sent = Redirected(await bob.GetAsync(app.AuthorizeUrl(hint)));

        Assert.Equal("select_account", sent["prompt"]);
        Assert.Equal("login_required", Redirected(await bob.GetAsync(sent["return_to"]))["error"]);
        Assert.Equal("login_required", Redirected(await bob.GetAsync(app.AuthorizeUrl($"{hint}&prompt=none")))["error"]);
        Assert.Contains("code", Redirected(await ada.GetAsync(sent["return_to"])));
    }

    [Theory]
    [InlineData("select_account")]
    [InlineData("create")]
    public async Task The_sign_in_page_is_shown_once_although_there_is_a_session(string prompt)
    {
        var server = await TestServer.SharedAsync();
        var (app, ada) = (await TestApp.AddAsync(server, s_trusted), await SignedInAsync(server));

        var sent = Redirected(await ada.GetAsync(app.AuthorizeUrl($"prompt={prompt}")));

        Assert.Equal(prompt, sent["prompt"]);
        Assert.Contains("code", Redirected(await ada.GetAsync(sent["return_to"])));
    }

    [Fact]
    public async Task An_access_token_signs_nobody_in_to_an_app()
    {
        var server = await TestServer.SharedAsync();
        var (app, ada) = (await TestApp.AddAsync(server, s_trusted), await Person.RegisteredAsync(server.Api));

        Assert.Equal("login_required", Redirected(await ada.Api.GetAsync(app.AuthorizeUrl("prompt=none")))["error"]);
    }
}
