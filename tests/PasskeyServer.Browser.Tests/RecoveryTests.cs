namespace PasskeyServer.Browser.Tests;

public class RecoveryTests(Chromium chromium, SharedSite site)
{
    [Fact]
    public async Task A_code_that_was_saved_after_sign_up_recovers_the_account_once()
    {
        await using var ada = await Visitor.ArriveAsync(chromium);
        await ada.Page.Context.GrantPermissionsAsync(["clipboard-read", "clipboard-write"]);
        var name = await ada.JoinAsync((await site.StartAsync()).Url);
        await ada.PressAsync("Get recovery codes");
        await Expect(ada.Dialog.GetByRole(AriaRole.Listitem)).ToHaveCountAsync(10);
        var codes = await ada.Dialog.GetByRole(AriaRole.Listitem).AllInnerTextsAsync();
        await ada.InspectAsync("recovery-codes");

        await ada.PressInDialogAsync("Copy");
        await ada.SeesAsync("Copied");
        Assert.Equal(codes, (await ada.Page.EvaluateAsync<string>("navigator.clipboard.readText()")).ReplaceLineEndings("\n").Split('\n'));
        var download = await ada.Page.RunAndWaitForDownloadAsync(() => ada.PressInDialogAsync("Download"));
        Assert.Superset(codes.Append(name).ToHashSet(), (await File.ReadAllLinesAsync(await download.PathAsync())).ToHashSet());
        await ada.PressInDialogAsync("Done");
        await Expect(ada.Page.GetByRole(AriaRole.Definition)).ToHaveTextAsync("10");

        await LosePasskeyAsync(ada);
        await ada.TypeAsync("Recovery code", codes[3].ToLowerInvariant().Replace('-', ' '));
        await ada.PressAsync("Create a new passkey");
        await ada.SeesAccountOfAsync(name);
        await ada.SeesAsync("You’re back in.");
        await Expect(ada.Rows).ToHaveCountAsync(2);
        await Expect(ada.Page.GetByRole(AriaRole.Definition)).ToHaveTextAsync("9");
        await Expect(ada.Rows.Filter(new() { HasText = "In use now" }).Locator(".row-title bdi")).ToContainTextAsync(" (2)");
        await ada.InspectAsync("recovered");

        await LosePasskeyAsync(ada);
        await ada.TypeAsync("Recovery code", codes[3]);
        await ada.PressAsync("Create a new passkey");
        await ada.SeesAsync("That code is wrong or has been used.");
        await ada.InspectAsync("recovery");
    }

    [Fact]
    public async Task An_address_is_verified_by_its_link_and_then_recovers_the_account()
    {
        const string Address = "grace@example.net";
        var server = await site.StartAsync();
        await using var grace = await Visitor.ArriveAsync(chromium);
        var name = await grace.JoinAsync(server.Url, "grace");
        await grace.PressAsync("Profile");
        await grace.PressAsync("Add an address");
        await grace.TypeAsync("E-mail address", Address);
        await grace.PressInDialogAsync("Send link");
        await grace.SeesAsync($"We’ve sent a link to {Address}.");

        await grace.SignOutAsync();
        await grace.OpenAsync((await server.LinkSentToAsync(Address)).Replace("#", "%23").Replace("=", "%3D") + "?utm_source=filter");
        await grace.PressAsync("Sign in");
        await Expect(grace.Dialog).ToContainTextAsync(Address);
        await grace.InspectAsync("verify-address");
        Assert.Null((await server.Admin.GetAsync(await server.PathOfAsync(name))).As<User>().Email);
        await grace.PressInDialogAsync("Verify address");
        await grace.SeesAsync("Your e-mail address is verified.");
        await Expect(grace.Page.GetByRole(AriaRole.Definition).Last).ToHaveTextAsync(Address);

        await LosePasskeyAsync(grace);
        await grace.TypeAsync("E-mail address", Address);
        await grace.PressAsync("Send me a link");
        await grace.SeesAsync("If an account has verified this address");
        await grace.InspectAsync("check-mail");
        await grace.OpenAsync(await server.LinkSentToAsync(Address));
        await grace.PressAsync("Create passkey");
        await grace.SeesAccountOfAsync(name);
    }

    [Fact]
    public async Task Where_sign_up_is_by_mail_the_address_becomes_the_username()
    {
        const string Address = "ada@example.org";
        await using var ada = await Visitor.ArriveAsync(chromium);
        await using var server = await Site.StartAsync(("registration", "email"));
        await ada.OpenAsync(server.Url);
        await ada.Username.FillAsync(Address);
        await ada.PressAsync("Register by e-mail");
        await ada.SeesAsync("A link is on its way.");

        await ada.OpenAsync(await server.LinkSentToAsync(Address));
        await ada.PressAsync("Create passkey");
        await ada.SeesAccountOfAsync(Address);
        await Expect(ada.Button("Get recovery codes")).ToBeVisibleAsync();

        await ada.PressAsync("Profile");
        await ada.PressAsync("Change names");
        await Expect(ada.Dialog.GetByRole(AriaRole.Textbox)).ToHaveCountAsync(1);
    }

    [Fact]
    public async Task Where_sign_up_is_by_invitation_only_a_link_makes_an_account()
    {
        await using var ada = await Visitor.ArriveAsync(chromium);
        await using var server = await Site.StartAsync(("registration", "invite"), ("rp_name", "<i>Acme</i> & Co"));
        await ada.OpenAsync(server.Url);
        await ada.SeesAsync("New accounts are by invitation.");
        await Expect(ada.Button("Register")).ToHaveCountAsync(0);
        await Expect(ada.Page.Locator(".brand")).ToHaveTextAsync("<i>Acme</i> & Co");

        await ada.OpenAsync((await server.InviteAsync("<b>ada</b>")).Url);
        await ada.SeesAsync("<b>ada</b>");
        await ada.PressAsync("Create passkey");
        await ada.SeesAccountOfAsync("<b>ada</b>");
    }

    private static async Task LosePasskeyAsync(Visitor visitor)
    {
        await visitor.SignOutAsync();
        await visitor.ChangeDeviceAsync();
        await visitor.PressAsync("Lost your passkey?");
    }
}
