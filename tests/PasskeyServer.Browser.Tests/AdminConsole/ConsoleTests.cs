using System.Text.RegularExpressions;

namespace PasskeyServer.Browser.Tests.AdminConsole;

public class ConsoleTests(Chromium chromium, SharedSite shared)
{
    [Fact]
    public async Task The_account_page_loads_nothing_of_the_console()
    {
        await using var ada = await Visitor.ArriveAsync(chromium);
        var site = await shared.StartAsync();

        // Not the debug symbols, which only an unpublished build has, and loads on every page.
        Task<string[]> ConsoleFilesAsync() => ada.Page.EvaluateAsync<string[]>(
            "performance.getEntries().map((e) => e.name).filter((url) => /AdminConsole.*wasm|console[/]/.test(url))");
        await ada.Page.AddInitScriptAsync("performance.setResourceTimingBufferSize(1000)");

        await ada.JoinAsync(site.Url);
        Assert.Empty(await ConsoleFilesAsync());
        Assert.DoesNotContain((await site.Api.GetAsync("/locales/en.json")).Json.AsObject(), text => text.Key.Split('.')[0] == "admin");

        await ada.OpenAsync($"{site.Url}/admin");
        await ada.SignInToConsoleAsync();
        Assert.Contains(await ConsoleFilesAsync(), url => url.Contains("PasskeyServer.AdminConsole.Web"));
        await ada.ReadsAsync("not an admin’s");
    }

    [Fact]
    public async Task Not_even_a_site_that_may_embed_the_sign_in_page_may_embed_the_console()
    {
        var site = await shared.StartAsync();
        using var http = new HttpClient();
        async Task<string> PolicyAtAsync(string path)
        {
            using var page = await http.GetAsync(site.Url + path);
            return page.EnsureSuccessStatusCode().Headers.GetValues("Content-Security-Policy").Single();
        }

        Assert.Contains(shared.Shop, await PolicyAtAsync("/"));
        Assert.Matches("^default-src 'none'.*frame-ancestors 'none'$", await PolicyAtAsync("/admin/groups/a.b"));
    }

    [Fact]
    public async Task Addresses_history_focus_and_what_was_typed_all_hold()
    {
        var site = await shared.StartAsync();
        await using var admin = await Operator.ArriveAsync(chromium, site, "console-keeper");
        var page = admin.Page;
        const string Name = "zed<b>&co";
        await site.InviteAsync(Name);

        await admin.FollowAsync("Users");
        await Expect(page.Locator("h1")).ToBeFocusedAsync();
        await page.GetByRole(AriaRole.Searchbox).PressSequentiallyAsync("zed<b>&");
        await page.GetByLabel("State").SelectOptionAsync("Invited");
        await Expect(page).ToHaveURLAsync(new Regex(@"/admin/users\?search=zed%3Cb%3E%26&state=invited$"));
        await page.ReloadAsync();
        await Expect(page.Locator("tbody tr")).ToHaveCountAsync(1);
        await admin.FollowAsync(Name);
        await admin.IsAtAsync(Name);
        await page.GoBackAsync();
        await Expect(page.GetByLabel("State")).ToHaveValueAsync("invited");
        await page.GoForwardAsync();

        await admin.PressAsync("Edit");
        await Expect(admin.Username).ToBeFocusedAsync();
        await admin.TypeAsync("E-mail address", "zed@example.org");
        await admin.InspectAsync("console-edit-user");
        await page.Context.ClearCookiesAsync();
        await admin.PressAsync("Save");
        await admin.ReadsAsync("Your changes are saved.");
        await Expect(admin.Button("Edit")).ToBeFocusedAsync();

        await admin.PressAsync("New passkey link");
        await page.GetByLabel("Send it to zed@example.org").CheckAsync();
        await admin.PressAsync("Create link");
        await Expect(admin.Dialog.Locator(".secret")).ToHaveTextAsync(await site.LinkSentToAsync("zed@example.org"));
        await Expect(admin.Dialog.GetByRole(AriaRole.Heading)).ToBeFocusedAsync();
        await admin.PressInDialogAsync("Close");

        await admin.ConfirmAsync("Disable account");
        await admin.PressAsync("Enable account");
        await admin.ConfirmAsync("Make admin");
        await admin.ConfirmAsync("Remove admin role");
        await admin.ConfirmAsync("Erase user");
        await admin.ReadsAsync($"{Name} is erased.");
        await Expect(page.Locator("h1")).ToBeFocusedAsync();

        await admin.PressAsync("Sign out");
        await admin.ReadsAsync("You’re signed out.");
        Assert.Equal(401, await page.EvaluateAsync<int>("fetch('/v1/admin/users').then((answer) => answer.status)"));
    }

    [Fact]
    public async Task Members_are_found_added_and_removed_in_another_language_on_a_phone()
    {
        // A group would stop the shared site's users from renaming themselves.
        await using var site = await Site.StartAsync();
        await using var first = await Operator.ArriveAsync(chromium, site, "console-chefin");
        await using var admin = await Visitor.ArriveAsync(chromium, "de-DE");
        var cookies = await first.Page.Context.CookiesAsync();
        await admin.Page.Context.AddCookiesAsync(
            cookies.Select(cookie => new Cookie { Name = cookie.Name, Value = cookie.Value, Url = site.Url }));
        (await site.Admin.PutAsync("/v1/admin/groups/buero", new { })).Is(201);
        await admin.Page.SetViewportSizeAsync(360, 760);

        await admin.OpenAsync($"{site.Url}/admin");
        await admin.PressAsync("Menü");
        await admin.FollowAsync("Gruppen");
        await admin.FollowAsync("buero");
        await admin.PressAsync("Mitglied hinzufügen");
        await admin.Page.GetByRole(AriaRole.Searchbox).FillAsync("console-chef");
        await Expect(admin.Dialog.Locator(".row")).ToHaveCountAsync(1);
        await admin.InspectAsync("console-add-member-de");
        await admin.PressAsync("Hinzufügen: console-chefin");
        await admin.PressAsync("Aus der Gruppe entfernen: console-chefin");
        await admin.InspectAsync("console-question-de");
        await admin.PressInDialogAsync("Aus der Gruppe entfernen");
        await admin.ReadsAsync("Noch ist niemand in dieser Gruppe.");
    }
}
