namespace PasskeyServer.Browser.Tests;

public class AdminAccountTests(Chromium chromium, SharedSite site)
{
    [Fact]
    public async Task An_admins_link_ends_at_the_console_and_their_account_sends_them_there_before_a_sensitive_change()
    {
        var server = await site.StartAsync();
        var invited = await server.Admin.PostAsync("/v1/admin/enrollments", new { username = "keeper", admin = true });
        await using var ada = await Visitor.ArriveAsync(chromium);
        await ada.OpenAsync(invited.As<AdminEnrollment>(201).Url);
        await ada.PressAsync("Create passkey");
        await ada.Page.WaitForURLAsync($"{server.Url}/admin");

        await ada.OpenAsync(server.Url);
        await ada.SeesAccountOfAsync("keeper");
        await ada.LookAsync("account-of-an-admin");
        await ada.PressAsync("Get new codes");
        await ada.PressInDialogAsync("Get recovery codes");
        await ada.SeesAsync("this needs a sign-in to the admin console too");
        await ada.InspectAsync("needs-the-console");

        await ada.Dialog.GetByRole(AriaRole.Link, new() { Name = "Admin console" }).ClickAsync();
        await ada.Page.RunAndWaitForResponseAsync(() => ada.PressAsync("Sign in"), "**/v1/admin/session/verify");
        await ada.OpenAsync(server.Url);
        await ada.PressAsync("Get new codes");
        await ada.PressInDialogAsync("Get recovery codes");
        await Expect(ada.Dialog.GetByRole(AriaRole.Listitem)).ToHaveCountAsync(10);
    }
}
