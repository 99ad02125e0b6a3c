namespace PasskeyServer.Browser.Tests;

public class RealmTests(Chromium chromium)
{
    [Fact]
    public async Task One_browser_has_an_account_of_the_same_name_in_two_realms_of_one_process()
    {
        await using var site = await Site.StartAsync(TestRealm.On);
        await using var ada = await Visitor.ArriveAsync(chromium);
        var realms = await Task.WhenAll(
            site.AddRealmAsync("acme", ("rp_name", "Acme Tools"), ("accent_color", "#0b7a55")),
            site.AddRealmAsync("zoo", ("rp_name", "City Zoo")));

        foreach (var (realm, brand) in realms.Zip(["Acme Tools", "City Zoo"]))
        {
            await ada.OpenAsync(realm.Url);
            await Expect(ada.Page.Locator("body")).ToContainTextAsync(brand);
            await ada.LookAsync($"realm-{realm.Name}");
            await ada.RegisterAsync("ada");
            await ada.SignOutAsync();
            await ada.PressAsync("Sign in");
            await ada.SeesAccountOfAsync("ada");
        }

        await ada.SignOutAsync();
        await ada.OpenAsync(realms[0].Url);
        await ada.SeesAccountOfAsync("ada");

        var users = await Task.WhenAll(realms.Select(async realm => (await realm.Admin.GetAsync("/v1/admin/users")).As<Page<User>>()));
        Assert.NotEqual(users[0].Items.Single().Id, users[1].Items.Single().Id);
        Assert.Empty((await site.Admin.GetAsync("/v1/admin/users")).As<Page<User>>().Items);
    }
}
