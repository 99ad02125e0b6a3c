using System.Text.RegularExpressions;

namespace PasskeyServer.Browser.Tests;

public class RevocationTests(Chromium chromium, SharedSite site)
{
    [Fact]
    public async Task A_window_that_shows_one_account_does_not_erase_the_one_that_another_window_signed_in_to()
    {
        var server = await site.StartAsync();
        await using var visitor = await Visitor.ArriveAsync(chromium);
        var first = await visitor.JoinAsync(server.Url);
        await visitor.PressAsync("Profile");
        await visitor.PressAsync("Delete account");
        var second = await Person.RegisteredAsync(server.Api);
        var login = await second.PrepareLoginAsync() with { Session = "cookie" };
        var cookie = (await server.Api.PostAsync("/v1/login/verify", login)).Cookie.Split('=', 2);
        await visitor.Page.Context.AddCookiesAsync([new() { Name = cookie[0], Value = cookie[1], Url = server.Url }]);

        await visitor.PressInDialogAsync("Delete for good");

        await visitor.SeesAccountOfAsync(second.Username);
        await visitor.SeesAsync("Nothing was changed.");
        await visitor.InspectAsync("account-changed");
        (await second.Api.GetAsync("/v1/me")).Is(200);
        await server.PathOfAsync(first);
    }

    [Fact]
    public async Task Old_codes_outlast_a_lost_answer_and_end_once_new_ones_are_shown()
    {
        var server = await site.StartAsync();
        await using var ada = await Visitor.ArriveAsync(chromium);
        await ada.JoinAsync(server.Url);
        await ada.PressAsync("Get recovery codes");
        var old = await CodeShownAsync(ada);
        await ada.PressInDialogAsync("Done");
        await Expect(ada.Page.Locator(".details dd")).ToHaveTextAsync("10");
        async Task<bool> WorksAsync(string enrollmentToken) =>
            (await server.Api.PostAsync("/v1/register/challenge", new { enrollmentToken })).Status == 200;

        await ada.Page.RouteAsync("**/recovery-codes", LoseAnswerAsync, new() { Times = 1 });
        await ada.PressAsync("Get new codes");
        await ada.PressInDialogAsync("Get recovery codes");
        await ada.SeesAsync("couldn’t reach the server");
        Assert.True(await WorksAsync(old));

        await ada.Page.RouteAsync("**/recovery-codes/confirm", route => route.AbortAsync(), new() { Times = 1 });
        await ada.PressInDialogAsync("Get recovery codes");
        await Expect(ada.Dialog).ToContainTextAsync("they may work until you use one of these");
        await ada.InspectAsync("codes-unconfirmed");
        Assert.True(await WorksAsync(await CodeShownAsync(ada)));

        await ada.PressInDialogAsync("Done");
        await ada.PressAsync("Get new codes");
        await ada.Page.RunAndWaitForResponseAsync(() => ada.PressInDialogAsync("Get recovery codes"), "**/recovery-codes/confirm");
        Assert.Equal((false, true), (await WorksAsync(old), await WorksAsync(await CodeShownAsync(ada))));

        static async Task LoseAnswerAsync(IRoute route)
        {
            await route.FetchAsync();
            await route.AbortAsync();
        }
    }

    [Fact]
    public async Task Ending_the_session_that_made_the_codes_offers_new_ones()
    {
        await using var laptop = await Visitor.ArriveAsync(chromium);
        await using var phone = await Visitor.ArriveAsync(chromium);
        var name = await phone.JoinAsync((await site.StartAsync()).Url);
        await phone.PressAsync("Get recovery codes");
        await phone.PressInDialogAsync("Done");
        await phone.PressAsync("Show QR code");
        await laptop.OpenAsync(await phone.Dialog.Locator("p.secret").InnerTextAsync());
        await laptop.PressAsync("Create passkey");
        await laptop.SeesAccountOfAsync(name);
        await Expect(laptop.Page.Locator(".details dd")).ToHaveTextAsync("10");

        await laptop.PressAsync("Sessions");
        await laptop.Page.GetByLabel(new Regex("^End session")).ClickAsync();

        await laptop.SeesAsync("Your recovery codes no longer work");
        await laptop.InspectAsync("codes-revoked");
        await laptop.PressAsync("Get recovery codes");
        await laptop.PressInDialogAsync("Done");
        await Expect(laptop.Page.Locator(".offer")).ToHaveCountAsync(0);
    }

    private static Task<string> CodeShownAsync(Visitor visitor) => visitor.Dialog.Locator(".codes li").First.InnerTextAsync();
}
