namespace PasskeyServer.Browser.Tests.AdminConsole;

/// <summary>What a visitor does in the console.</summary>
internal static class Operator
{
    /// <summary>A new admin, signed in and looking at the overview.</summary>
    public static async Task<Visitor> ArriveAsync(Chromium chromium, Site site, string username)
    {
        var invitation = await site.Admin.PostAsync("/v1/admin/enrollments", new AdminEnrollmentRequest(username) { Admin = true });
        var admin = await Visitor.ArriveAsync(chromium);
        await admin.EnrolAsync(invitation.As<AdminEnrollment>(201).Url);
        await admin.SignInToConsoleAsync();
        await admin.IsAtAsync("Overview");
        return admin;
    }

    public static async Task EnrolAsync(this Visitor visitor, string link)
    {
        await visitor.OpenAsync(link);
        await visitor.PressAsync("Create passkey");
    }

    public static async Task SignInToConsoleAsync(this Visitor admin)
    {
        await admin.IsAtAsync("Admin console");
        await admin.PressAsync("Sign in");
    }

    /// <summary>Waits until the screen with this heading has read all that it shows.</summary>
    public static async Task IsAtAsync(this Visitor admin, string heading)
    {
        await Expect(admin.Page.Locator("#screen h1")).ToHaveTextAsync(heading);
        await Expect(admin.Page.Locator("#screen :is(.spinner, [aria-busy])")).ToHaveCountAsync(0);
    }

    public static Task FollowAsync(this Visitor admin, string link) =>
        admin.Page.GetByRole(AriaRole.Link, new() { Name = link, Exact = true }).First.ClickAsync();

    public static Task ReadsAsync(this Visitor admin, string text) => Expect(admin.Page.Locator("#screen")).ToContainTextAsync(text);

    /// <summary>Presses a button that asks first, and the one of the same name in its question.</summary>
    public static async Task ConfirmAsync(this Visitor admin, string button)
    {
        await admin.PressAsync(button);
        await admin.PressInDialogAsync(button);
    }
}
