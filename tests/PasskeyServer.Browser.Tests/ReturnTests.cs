namespace PasskeyServer.Browser.Tests;

/// <summary>People who were sent to the page by an app.</summary>
public class ReturnTests(Chromium chromium, SharedSite site)
{
    private string App => $"{site.SameSite}/notes?a=1&b=%2F";

    [Fact]
    public async Task Registration_a_session_a_new_check_and_autofill_all_lead_back_and_none_loads_the_runtime()
    {
        var page = await PageForAppAsync();
        await using var ada = await Visitor.ArriveAsync(chromium, autofill: true);
        var runtimeRequests = 0;
        ada.Page.Request += (_, request) => runtimeRequests += request.Url.Contains("_framework", StringComparison.Ordinal) ? 1 : 0;

        await ada.OpenAsync($"{page}&prompt=create&login_hint=returning#chapter-2");
        await ada.SeesAsync("Register with a passkey to go on to localhost");
        await ada.InspectAsync("register-first");
        await ada.Username.PressAsync("Enter");
        await Expect(ada.Page).ToHaveURLAsync($"{App}#chapter-2");

        await ada.OpenAsync(page);
        await Expect(ada.Page).ToHaveURLAsync(App);

        await ada.Page.RunAndWaitForResponseAsync(
            () => ada.Page.GotoAsync($"{page}&prompt=login", new() { WaitUntil = WaitUntilState.Commit }), "**/v1/login/verify");
        await Expect(ada.Page).ToHaveURLAsync(App);
        Assert.Equal(0, runtimeRequests);
    }

    [Fact]
    public async Task Someone_with_a_session_who_is_asked_to_choose_goes_on_with_it_or_with_another_account()
    {
        var page = await PageForAppAsync();
        await using var ada = await Visitor.ArriveAsync(chromium);
        await RegisterAsync(ada, page, "<b>first</b>");

        await ada.OpenAsync($"{page}&prompt=select_account");
        await ada.InspectAsync("select-account");
        await ada.Page.GetByRole(AriaRole.Link, new() { Name = "Continue as <b>first</b>" }).ClickAsync();
        await Expect(ada.Page).ToHaveURLAsync(App);

        await RegisterAsync(ada, $"{page}&prompt=select_account", "second");
        await ada.OpenAsync($"{page}&prompt=login&ui_locales=fi+de");
        await Expect(ada.Username).ToHaveValueAsync("second");
        await ada.PressAsync("Anmelden");
        await Expect(ada.Page).ToHaveURLAsync(App);
    }

    [Fact]
    public async Task Recovery_by_code_leads_back_and_a_session_does_not_stand_in_for_the_new_check()
    {
        var (server, page) = (await site.StartAsync(), await PageForAppAsync());
        var owner = await Person.RegisteredAsync(server.Api);
        var code = (await owner.Api.PostAsync("/v1/me/recovery-codes")).As<RecoveryCodes>(201).Codes[0];
        await using var ada = await Visitor.ArriveAsync(chromium);
        await RegisterAsync(ada, page, "bystander");

        await ada.OpenAsync($"{page}&prompt=login");
        await ada.PressAsync("Lost your passkey?");
        await ada.TypeAsync("Recovery code", code);
        await ada.PressAsync("Create a new passkey");

        await Expect(ada.Page).ToHaveURLAsync(App);
    }

    [Fact]
    public async Task A_link_that_is_opened_in_the_same_browser_leads_back_too()
    {
        await using var ada = await Visitor.ArriveAsync(chromium);
        await ada.OpenAsync(await PageForAppAsync());
        await Expect(ada.Username).ToBeVisibleAsync();

        await ada.OpenAsync((await (await site.StartAsync()).InviteAsync("invited-on-the-way")).Url);
        await ada.PressAsync("Create passkey");

        await Expect(ada.Page).ToHaveURLAsync(App);
    }

    [Fact]
    public async Task An_address_on_another_site_is_dropped()
    {
        await using var ada = await Visitor.ArriveAsync(chromium);

        await ada.JoinAsync($"{(await site.StartAsync()).Url}/?return_to={Uri.EscapeDataString(site.Stranger)}");

        await Expect(ada.Rows).ToHaveCountAsync(1);
    }

    [Fact]
    public async Task A_popup_keeps_its_opener_through_a_sign_in_and_through_the_redirect_of_a_session()
    {
        var page = await PageForAppAsync();
        await using var ada = await Visitor.ArriveAsync(chromium);
        await ada.OpenAsync(site.SameSite);
        Task<IPage> OpenPopupAsync() => ada.Page.RunAndWaitForPopupAsync(() => ada.Page.EvaluateAsync("url => void open(url)", page));

        var first = await OpenPopupAsync();
        await VirtualAuthenticator.AttachAsync(await first.Context.NewCDPSessionAsync(first));
        await first.Locator("#username").FillAsync("in-a-popup");
        await first.GetByRole(AriaRole.Button, new() { Name = "Register" }).ClickAsync();
        await Expect(first).ToHaveURLAsync(App);
        var second = await OpenPopupAsync();
        await Expect(second).ToHaveURLAsync(App);

        Assert.True(await first.EvaluateAsync<bool>("opener !== null"));
        Assert.True(await second.EvaluateAsync<bool>("opener !== null"));
    }

    private async Task<string> PageForAppAsync() => $"{(await site.StartAsync()).Url}/?return_to={Uri.EscapeDataString(App)}";

    private async Task RegisterAsync(Visitor visitor, string page, string username)
    {
        await visitor.OpenAsync(page);
        await visitor.Username.FillAsync(username);
        await visitor.PressAsync("Register");
        await Expect(visitor.Page).ToHaveURLAsync(App);
    }
}
