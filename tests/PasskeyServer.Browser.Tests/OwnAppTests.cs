namespace PasskeyServer.Browser.Tests;

public class OwnAppTests(Chromium chromium)
{
    [Fact]
    public async Task The_account_page_opens_an_app_withdraws_it_and_offers_no_name_that_is_fixed()
    {
        await using var site = await Site.StartAsync(("editable_names", "none"));
        await using var ada = await Visitor.ArriveAsync(chromium);
        var home = $"{site.Url}/health/live";
        var app = new AdminAppRequest("Wiki <b>") { RedirectUris = [home], LaunchUrl = home };
        (await site.Admin.PutAsync("/v1/admin/apps/wiki", app)).Is(201);
        await ada.JoinAsync(site.Url);
        await ada.OpenAsync($"{site.Url}/oauth/authorize?client_id=wiki&response_type=code&scope=openid&redirect_uri={home}");
        await ada.PressAsync("Allow");
        await ada.Page.WaitForURLAsync(url => url.StartsWith(home, StringComparison.Ordinal));
        await ada.OpenAsync(site.Url);

        await ada.PressAsync("Profile");
        await ada.SeesAsync("Display name");
        await Expect(ada.Button("Change names")).ToHaveCountAsync(0);

        await ada.PressAsync("Apps");
        await ada.SeesAsync("Allowed");
        await ada.InspectAsync("apps");
        await ada.PressAsync("Withdraw: Wiki <b>");
        await ada.SeesAsync("The app’s access was withdrawn.");
        await Expect(ada.Button("Withdraw: Wiki <b>")).ToHaveCountAsync(0);
        await ada.Page.GetByRole(AriaRole.Link, new() { Name = "Open: Wiki <b>" }).ClickAsync();
        await Expect(ada.Page).ToHaveURLAsync(home);
    }
}
