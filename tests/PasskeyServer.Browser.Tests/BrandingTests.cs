namespace PasskeyServer.Browser.Tests;

public class BrandingTests(Chromium chromium, SharedSite site)
{
    private const string Logo = """
        <svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 90 30">
          <rect width="90" height="30" rx="15" fill="#d9480f"/><circle cx="15" cy="15" r="9" fill="#fff"/>
          <script>document.documentElement.setAttribute('data-ran', 'yes')</script>
        </svg>
        """;

    [Fact]
    public async Task Every_page_takes_the_operators_logo_colour_and_language_and_stays_readable()
    {
        using var brand = new Workplace();
        brand.Write("logo.svg", Logo);
        brand.Write("custom.css", ":root { --radius: 0px; }");
        brand.Write("locales/he.json", """{ "signIn.title": "שלום", "notFound.title": "אין כאן דף", "account.title": "החשבון שלך" }""");
        await using var server = await Site.StartAsync(("branding_dir", brand.Folder), ("accent_color", "#fd0"), ("rp_name", "Acme"));
        await using var ada = await Visitor.ArriveAsync(chromium, "he-IL");

        async Task InspectAsync(string screen, string title)
        {
            await Expect(ada.Page.Locator("h1")).ToHaveTextAsync(title);
            await Expect(ada.Page.Locator("h1")).ToHaveCSSAsync("direction", "rtl");
            await Expect(ada.Page.Locator(".brand-mark")).ToHaveCSSAsync("width", "108px");
            await ada.InspectAsync($"branded-{screen}");
            await Expect(ada.Page.Locator(".button.primary")).ToHaveCSSAsync("background-color", "rgb(255, 221, 0)");
            await Expect(ada.Page.Locator(".button.primary")).ToHaveCSSAsync("border-radius", "0px");
        }

        await ada.OpenAsync($"{server.Url}/nothing");
        await InspectAsync("not-found", "אין כאן דף");
        await ada.OpenAsync(server.Url);
        await InspectAsync("sign-in", "שלום");
        await ada.RegisterAsync("ada");
        await ada.Page.Mouse.MoveAsync(0, 0);
        await InspectAsync("account", "החשבון שלך");

        ada.Tolerate("Blocked script execution");
        await ada.OpenAsync($"{server.Url}/branding/logo");
        Assert.DoesNotContain("data-ran=", await ada.Page.ContentAsync());
    }

    [Fact]
    public async Task An_unknown_address_leads_to_the_form_and_a_rewritten_fragment_still_enrolls()
    {
        var server = await site.StartAsync();
        await using var ada = await Visitor.ArriveAsync(chromium);
        await ada.OpenAsync($"{server.Url}/login");
        await ada.InspectAsync("not-found");
        await ada.Page.GetByRole(AriaRole.Link, new() { Name = "Back to sign-in" }).ClickAsync();
        await Expect(ada.Username).ToBeVisibleAsync();

        await ada.OpenAsync($"{server.Url}/?utm_source=mail#enroll%3D{(await server.InviteAsync("rewritten")).EnrollmentToken}).");
        await ada.PressAsync("Create passkey");

        await ada.SeesAccountOfAsync("rewritten");
        Assert.DoesNotContain("enroll", await ada.Page.EvaluateAsync<string>("location.href"));
    }
}
