namespace PasskeyServer.Browser.Tests.AdminConsole;

public class ScreensTests(Chromium chromium)
{
    private const string Planted = "https://stranger.example/<b>in</b>";

    [Fact]
    public async Task An_admin_looks_after_an_app_and_a_webhook_and_then_reads_the_settings_and_the_trail()
    {
        await using var site = await Site.StartAsync();
        (await site.Admin.PutAsync("/v1/admin/groups/staff", new GroupRequest())).Is(201);
        await using var root = await Operator.ArriveAsync(chromium, site, "root");

        await AddAppAsync(root, site);
        await ChangeAppAsync(root, site);
        await TroubleshootAppAsync(root, site);
        await LookAfterWebhookAsync(root, site);
        await ReadSettingsAsync(root);
        await ReadTrailAsync(root);
    }

    private static async Task AddAppAsync(Visitor root, Site site)
    {
        await root.FollowAsync("Apps");
        await root.PressAsync("Add an app");
        await root.TypeAsync("Name", "Wiki");
        await root.TypeAsync("Redirect addresses", "wiki.example/callback");
        await root.PressAsync("Add app");
        await Expect(root.Dialog.GetByRole(AriaRole.Alert)).ToContainTextAsync("'wiki.example/callback'");
        await root.TypeAsync("Redirect addresses", "https://wiki.example/callback");
        await root.Dialog.GetByText("Advanced settings").ClickAsync();
        await root.TypeAsync("Client ID", "wiki");
        await root.TypeAsync("Launch address", "https://wiki.example/");
        await root.Dialog.GetByLabel("client_credentials").CheckAsync();
        await root.InspectAsync("console-new-app-advanced");
        await root.PressAsync("Add app");
        var first = await TakeSecretAsync(root, "console-app-secret");
        Assert.True(await OpensAsync(site, first));

        await root.PressAsync("Add a secret");
        var second = await TakeSecretAsync(root);
        await root.Page.GetByText("Addresses for an app without discovery").ClickAsync();
        await root.InspectAsync("console-app");
        var discovery = (await site.Api.GetAsync("/.well-known/openid-configuration")).Json;
        foreach (var name in "issuer authorization_endpoint token_endpoint userinfo_endpoint jwks_uri end_session_endpoint".Split(' '))
        {
            await Expect(root.Page.GetByText((string)discovery[name]!, new() { Exact = true })).ToBeVisibleAsync();
        }

        await root.PressAsync("Remove secret 1");
        await root.PressInDialogAsync("Remove secret");
        await root.ReadsAsync("The secret is removed.");
        Assert.Equal((false, true), (await OpensAsync(site, first), await OpensAsync(site, second)));
    }

    private static async Task ChangeAppAsync(Visitor root, Site site)
    {
        await root.PressAsync("Choose groups");
        await root.Dialog.GetByLabel("staff").CheckAsync();
        await root.PressAsync("Save");
        await root.ReadsAsync("Only members of one of these groups.");
        await root.PressAsync("Edit");
        await root.TypeAsync("Name", "Team wiki");
        await root.PressAsync("Save");
        await root.IsAtAsync("Team wiki");

        var app = (await site.Admin.GetAsync("/v1/admin/apps/wiki")).As<AdminApp>();
        Assert.Equal(("staff", "https://wiki.example/", 3), (app.Groups?.Single(), app.LaunchUrl, app.Grants.Count));
        await root.FollowAsync("Details");
        await root.ReadsAsync("https://wiki.example/callback");
        await root.InspectAsync("console-app-details");
    }

    private static async Task TroubleshootAppAsync(Visitor root, Site site)
    {
        await root.FollowAsync("Claims");
        await root.PressAsync("Choose a user");
        await root.FollowAsync("Choose: root");
        await root.ReadsAsync("\"preferred_username\": \"root\"");
        await root.ReadsAsync("outside the app’s groups");
        await root.InspectAsync("console-app-claims");

        using var http = new HttpClient();
        using var refused = await http.GetAsync(
            $"{site.Url}/oauth/authorize?response_type=code&scope=openid&client_id=wiki&redirect_uri={Uri.EscapeDataString(Planted)}");
        await root.FollowAsync("Refusals");
        await RefreshUntilAsync(root, Planted);
        await Expect(root.Rows.Locator("a, b, button")).ToHaveCountAsync(0);
        await root.InspectAsync("console-app-refusals");

        await root.FollowAsync("Apps");
        await root.IsAtAsync("Apps");
        await root.InspectAsync("console-apps");
        await root.FollowAsync("Team wiki");
        await root.ConfirmAsync("Delete app");
        await root.ReadsAsync("There are no apps yet.");
    }

    private static async Task LookAfterWebhookAsync(Visitor root, Site site)
    {
        await using var receiver = await Receiver.StartedAsync();
        receiver.Answers(_ => 503);
        await root.FollowAsync("Webhooks");
        await root.PressAsync("Add a webhook");
        await root.TypeAsync("Receiver’s URL", receiver.Url);
        await root.Dialog.GetByLabel("All events").UncheckAsync();
        await root.Dialog.GetByLabel("Account created").CheckAsync();
        Assert.DoesNotContain(await root.Dialog.Locator("fieldset label").AllInnerTextsAsync(), name => name.Contains('_'));
        await root.InspectAsync("console-new-webhook");
        await root.PressAsync("Add webhook");
        var secret = await TakeSecretAsync(root);

        await site.InviteAsync("ada");
        await RefreshUntilAsync(root, "Next try");
        await root.PressAsync("Send a test");
        await root.ReadsAsync("The test was not delivered.");
        await root.InspectAsync("console-webhook");
        await root.FollowAsync("Webhooks");
        await root.ReadsAsync("Backlog: 1");
        await root.InspectAsync("console-webhooks");

        await root.FollowAsync(receiver.Url);
        await root.PressAsync("Retry now");
        await root.ReadsAsync("Delivery is being tried again.");
        receiver.Answers(_ => 204);
        await root.PressAsync("Send a test");
        await root.ReadsAsync("The receiver accepted the test.");
        await root.PressAsync("Pause");
        await Expect(root.Button("Resume")).ToBeVisibleAsync();
        await root.ConfirmAsync("Rotate secret");
        Assert.NotEqual(secret, await TakeSecretAsync(root));
        await root.ReadsAsync("Old secrets also sign");
        await root.InspectAsync("console-webhook-rotated");
        await root.ConfirmAsync("Revoke old secrets");
        await Expect(root.Button("Revoke old secrets")).ToHaveCountAsync(0);
        await root.PressAsync("Edit");
        await root.Dialog.GetByLabel("All events").CheckAsync();
        await root.PressAsync("Save");
        await root.ReadsAsync("Your changes are saved.");
        Assert.True((await site.Admin.GetAsync("/v1/admin/webhooks")).As<Page<Webhook>>().Items is [{ Paused: true, Types: null }]);
        await root.ConfirmAsync("Delete webhook");
        await root.ReadsAsync("There are no webhooks yet.");
    }

    private static async Task ReadTrailAsync(Visitor root)
    {
        var rows = root.Page.Locator("tbody tr");
        await root.FollowAsync("Audit trail");
        await Expect(rows.Filter(new() { HasText = "App deleted" })).ToContainTextAsync("root");
        await root.InspectAsync("console-audit");

        await root.Page.Locator("#filter-type").SelectOptionAsync(new SelectOptionValue { Label = "Account created" });
        await Expect(rows).ToHaveCountAsync(2);
        await root.PressAsync("Choose a user");
        await root.FollowAsync("Choose: ada");
        await root.Page.ReloadAsync();
        await Expect(root.Button("User: ada")).ToBeVisibleAsync();
        await Expect(rows).ToHaveCountAsync(1);
        await Expect(rows).ToContainTextAsync("Admin key");
        var download = await root.Page.RunAndWaitForDownloadAsync(() => root.FollowAsync("Download CSV"));
        Assert.Matches("user_created.*ada", Assert.Single((await File.ReadAllLinesAsync(await download.PathAsync())).Skip(1)));

        // Key by key, since the address follows each digit of the year.
        await root.Page.GetByLabel("Last day (UTC)").PressSequentiallyAsync("01012020");
        await root.ReadsAsync("Nothing matches.");
        Assert.Contains("to=2020-01-01", root.Page.Url);
    }

    private static async Task ReadSettingsAsync(Visitor root)
    {
        await root.FollowAsync("Settings");
        await root.ReadsAsync("session_ttl");
        await root.TypeAsync("Search by name, value or source", "key");
        await Expect(root.Page.GetByText("session_ttl")).ToBeHiddenAsync();
        await Expect(root.Page.GetByRole(AriaRole.Row, new() { Name = "admin_api_key" })).ToContainTextAsync("Hidden");
        Assert.DoesNotContain(TestServer.AdminKey, await root.Page.ContentAsync());
        await root.InspectAsync("console-settings");
    }

    private static async Task<string> TakeSecretAsync(Visitor root, string? screen = null)
    {
        var secret = await root.Dialog.Locator(".shown-once code").Last.InnerTextAsync();
        await (screen is null ? Task.CompletedTask : root.InspectAsync(screen));
        await root.PressInDialogAsync("Close");
        await Expect(root.Page.GetByText(secret)).ToHaveCountAsync(0);
        return secret;
    }

    private static async Task<bool> OpensAsync(Site site, string secret)
    {
        using var http = new HttpClient();
        using var form = new FormUrlEncodedContent(
            [new("grant_type", "client_credentials"), new("client_id", "wiki"), new("client_secret", secret)]);
        using var answer = await http.PostAsync($"{site.Url}/oauth/token", form);
        return answer.IsSuccessStatusCode;
    }

    /// <summary>For what the server does in the background.</summary>
    private static async Task RefreshUntilAsync(Visitor root, string text)
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(30));
        while (!(await root.Page.Locator("#screen").InnerTextAsync()).Contains(text, StringComparison.Ordinal))
        {
            Assert.False(patience.IsCancellationRequested, $"The screen never said '{text}'.");
            await root.Page.RunAndWaitForRequestFinishedAsync(() => root.PressAsync("Refresh"));
        }
    }
}
