using System.Buffers.Text;
using System.Text.RegularExpressions;

namespace PasskeyServer.Browser.Tests;

public class AccountTests(Chromium chromium, SharedSite site)
{
    private const string Markup = """<img src=x onerror="throw 1"> {0} & 'q'""";

    [Fact]
    public async Task A_passkey_is_added_renamed_and_removed_and_the_password_manager_is_told()
    {
        await using var ada = await Visitor.ArriveAsync(chromium);
        await ada.JoinAsync((await site.StartAsync()).Url);
        await ada.PressAsync("Not now");
        await Expect(ada.Rows).ToHaveCountAsync(1);
        await Expect(ada.Page.GetByLabel(new Regex("^Remove"))).ToHaveCountAsync(0);
        await RenameAsync(ada, ada.Rows.First, "Work laptop");

        await ada.PressAsync("Add a passkey");
        await ada.SeesAsync("already has a passkey for your account");

        await ada.ChangeDeviceAsync();
        await ada.PressAsync("Add a security key");
        await ada.HasPromptedAsync("create security-key");
        await Expect(ada.Rows).ToHaveCountAsync(2);
        await ada.InspectAsync("passkeys");
        await RenameAsync(ada, ada.Rows.Filter(new() { HasNotText = "Work laptop" }), Markup);
        await Expect(ada.Rows.Locator(".row-title bdi")).ToContainTextAsync([Markup]);

        await ada.PressAsync($"Remove {Markup}");
        await ada.Page.Keyboard.PressAsync("Escape");
        await Expect(ada.Button($"Remove {Markup}")).ToBeFocusedAsync();

        await ada.PressAsync($"Remove {Markup}");
        await ada.InspectAsync("remove-passkey");
        var deleted = ada.Authenticator.NextCredentialAsync("Deleted");
        await ada.PressInDialogAsync("Remove");
        await Expect(ada.Rows).ToHaveTextAsync([new Regex("Work laptop")]);
        await deleted;

        await ada.PressAsync("Activity");
        await Expect(ada.Rows.First).ToContainTextAsync("Passkey removed");
        await ada.InspectAsync("activity");
    }

    [Fact]
    public async Task Another_device_joins_by_link_and_its_session_can_be_ended()
    {
        await using var laptop = await Visitor.ArriveAsync(chromium);
        await using var phone = await Visitor.ArriveAsync(chromium);
        var name = await laptop.JoinAsync((await site.StartAsync()).Url);
        await laptop.PressAsync("Show QR code");
        var link = await laptop.Dialog.Locator(".secret").InnerTextAsync();
        await Expect(laptop.Page.GetByRole(AriaRole.Img, new() { Name = "QR code of the link" })).ToBeVisibleAsync();
        await laptop.InspectAsync("device-link");

        await phone.OpenAsync(link);
        await phone.SeesAsync(name);
        await phone.InspectAsync("enroll");
        await phone.PressAsync("Create passkey");
        await phone.SeesAccountOfAsync(name);
        Assert.DoesNotContain("#", await phone.Page.EvaluateAsync<string>("location.href"));

        await laptop.PressInDialogAsync("Done");
        await Expect(laptop.Rows).ToHaveCountAsync(2);
        await laptop.PressAsync("Sessions");
        await laptop.SeesAsync("This device");
        await laptop.InspectAsync("sessions");
        await laptop.Page.GetByLabel(new Regex("^End session")).ClickAsync();
        await Expect(laptop.Rows).ToHaveCountAsync(1);

        await phone.PressAsync("Sessions");
        await phone.SeesAsync("Your session has ended.");
        await phone.OpenAsync(link);
        await phone.SeesAsync("This link no longer works");
    }

    [Fact]
    public async Task Names_change_and_the_account_is_deleted()
    {
        await using var server = await Site.StartAsync(("editable_names", "all"));
        await using var ada = await Visitor.ArriveAsync(chromium);
        await ada.JoinAsync(server.Url);
        await ada.PressAsync("Profile");

        var updated = ada.Authenticator.NextCredentialAsync("Updated");
        await ada.PressAsync("Change names");
        await ada.TypeAsync("Display name", " ");
        await ada.PressInDialogAsync("Save");
        await Expect(ada.Dialog).ToContainTextAsync("Enter a name first.");
        await ada.TypeAsync("Display name", "Ada Lovelace");
        await ada.TypeAsync("Username", Markup);
        await ada.InspectAsync("change-names");
        await ada.PressInDialogAsync("Save");
        await ada.SeesAccountOfAsync(Markup);
        await Expect(ada.Page.Locator("#app img")).ToHaveCountAsync(0);
        await updated;
        Assert.Equal(["Ada Lovelace"], await ada.Authenticator.NamesAsync());
        await ada.InspectAsync("profile");

        var deleted = ada.Authenticator.NextCredentialAsync("Deleted");
        await ada.PressAsync("Delete account");
        await ada.PressInDialogAsync("Delete for good");
        await ada.SeesAsync("Your account has been deleted.");
        await deleted;
    }

    [Fact]
    public async Task A_stale_session_asks_for_the_passkey_and_carries_on_by_itself()
    {
        await using var ada = await Visitor.ArriveAsync(chromium);
        await using var server = await TestServer.StartAsync();
        await ada.JoinAsync(server.Url);
        server.Clock.Advance(TimeSpan.FromMinutes(6));

        await ada.Authenticator.SetPresentAsync(false);
        await ada.PressAsync("Get recovery codes");
        await ada.SeesAsync("First, use your passkey to show that it’s you.");
        await ada.InspectAsync("reauthenticating");
        await ada.PressAsync("Cancel");
        await ada.HasPromptedAsync("get", "abort get");

        await ada.Authenticator.SetPresentAsync(true);
        await ada.PressAsync("Get recovery codes");
        await Expect(ada.Dialog.GetByRole(AriaRole.Listitem)).ToHaveCountAsync(10);
        await ada.HasPromptedAsync("abort get", "get");

        // This server has no smtp_url.
        await ada.PressInDialogAsync("Done");
        await ada.PressAsync("Profile");
        await ada.SeesAsync("Display name");
        await Expect(ada.Button("Add an address")).ToHaveCountAsync(0);
        await ada.SignOutAsync();
        await ada.PressAsync("Lost your passkey?");
        await ada.SeesAsync("Ask the people who run this service");
        await Expect(ada.Button("Send me a link")).ToHaveCountAsync(0);
    }

    [Fact]
    public async Task Repeated_refusals_are_one_row_that_counts_them()
    {
        var server = await site.StartAsync();
        await using var ada = await Visitor.ArriveAsync(chromium);
        var name = await ada.JoinAsync(server.Url);
        var passkey = (await server.Admin.GetAsync($"{await server.PathOfAsync(name)}/passkeys")).As<Page<Passkey>>().Items[0];
        var forger = new Person(server.Api);
        await forger.PrepareRegistrationAsync(change: it => it with { CredentialId = Base64Url.DecodeFromChars(passkey.Id) });
        for (var tries = 0; tries < 3; tries++)
        {
            (await forger.LogInAsync(new(name))).Is(401);
        }

        await ada.PressAsync("Activity");

        await Expect(ada.Rows.Filter(new() { HasText = "Sign-in refused" })).ToContainTextAsync("3 times, until");
        await Expect(ada.Rows.First).ToContainTextAsync($"Passkey: {passkey.Name}");
        await ada.LookAsync("repeats");
    }

    private static async Task RenameAsync(Visitor visitor, ILocator row, string name)
    {
        await row.GetByLabel(new Regex("^Rename")).ClickAsync();
        await visitor.TypeAsync("Name", name);
        await visitor.Page.Keyboard.PressAsync("Enter");
        await Expect(visitor.Button($"Rename {name}")).ToBeVisibleAsync();
    }
}
