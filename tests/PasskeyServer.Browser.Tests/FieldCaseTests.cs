namespace PasskeyServer.Browser.Tests;

/// <summary>What real browsers and password managers do.</summary>
public class FieldCaseTests(Chromium chromium, SharedSite site)
{
    [Fact]
    public async Task Autofill_is_renewed_makes_way_for_a_button_comes_back_and_signs_in()
    {
        await using var ada = await Visitor.ArriveAsync(chromium, autofill: true);
        await ada.Page.Clock.InstallAsync();
        var name = await ada.JoinAsync((await site.StartAsync()).Url);
        await ada.Authenticator.SetPresentAsync(false);
        await ada.SignOutAsync();
        await ada.HasPromptedAsync("create", "get conditional");
        await Expect(ada.Username).ToHaveAttributeAsync("autocomplete", "username webauthn");

        // Less than ceremony_ttl.
        await ada.Page.Clock.FastForwardAsync("04:30");
        await ada.HasPromptedAsync("get conditional", "abort get conditional", "get conditional");

        await ada.PressAsync("Sign in");
        await ada.HasPromptedAsync("abort get conditional", "get");
        await ada.PressAsync("Cancel");
        await ada.HasPromptedAsync("abort get", "get conditional");

        await ada.Authenticator.SetPresentAsync(true);
        await ada.Page.Clock.FastForwardAsync("04:30");
        await ada.SeesAccountOfAsync(name);
        await ada.HasPromptedAsync("get conditional");
    }

    [Fact]
    public async Task Coming_back_from_a_password_manager_leaves_autofill_open_and_waking_from_sleep_renews_it()
    {
        const string Wake = "document.dispatchEvent(new Event('visibilitychange', { bubbles: true })), promptLog";
        await using var ada = await Visitor.ArriveAsync(chromium, autofill: true);
        await ada.Page.Clock.InstallAsync();
        await ada.Authenticator.SetPresentAsync(false);
        await ada.OpenAsync((await site.StartAsync()).Url);
        await ada.HasPromptedAsync("get conditional");

        Assert.Equal(["get conditional"], await ada.Page.EvaluateAsync<string[]>(Wake));

        // Moves the clock and fires no timer.
        await ada.Page.Clock.SetSystemTimeAsync(DateTime.UtcNow.AddHours(1));
        await ada.Page.EvaluateAsync(Wake);
        await ada.HasPromptedAsync("get conditional", "abort get conditional", "get conditional");
    }

    [Fact]
    public async Task A_password_managers_odd_credentials_serve_for_conditional_create_and_for_signing_in()
    {
        var server = await site.StartAsync();
        await using var ada = await Visitor.ArriveAsync(chromium);
        await ada.Page.AddInitScriptAsync(Visitor.Script("password-manager"));

        await ada.OpenAsync($"{(await server.InviteAsync("upgraded")).Url}&mediation=conditional");
        await ada.SeesAccountOfAsync("upgraded");
        Assert.Equal("conditional", await ada.Page.EvaluateAsync<string>("askedMediation"));

        await ada.SignOutAsync();
        await ada.PressAsync("Sign in");
        await ada.SeesAccountOfAsync("upgraded");
    }

    [Fact]
    public async Task A_passkey_is_deleted_from_the_device_when_it_is_unknown_and_for_no_other_refusal()
    {
        var server = await site.StartAsync();
        await using var ada = await Visitor.ArriveAsync(chromium);
        var account = await server.PathOfAsync(await ada.JoinAsync(server.Url));
        await ada.SignOutAsync();

        (await server.Admin.PatchAsync(account, new AdminUpdateUserRequest(Disabled: true))).Is(200);
        await ada.PressAsync("Sign in");
        await ada.SeesAsync("This account has been disabled.");
        Assert.Single(await ada.Authenticator.NamesAsync());

        var deleted = ada.Authenticator.NextCredentialAsync("Deleted");
        (await server.Admin.DeleteAsync(account)).Is(204);
        await ada.PressAsync("Sign in");
        await ada.SeesAsync("We don’t know that passkey.");
        await deleted;
        Assert.Empty(await ada.Authenticator.NamesAsync());
    }

    [Fact]
    public async Task A_signal_that_never_settles_does_not_keep_the_next_from_the_password_manager()
    {
        await using var ada = await Visitor.ArriveAsync(chromium);
        await ada.Page.AddInitScriptAsync("PublicKeyCredential.signalAllAcceptedCredentials = () => new Promise(() => {})");
        await ada.JoinAsync((await site.StartAsync()).Url);
        await ada.SignOutAsync();

        var updated = ada.Authenticator.NextCredentialAsync("Updated");
        await ada.PressAsync("Sign in");
        await updated;
    }

    [Theory]
    [InlineData("127.0.0.1", "opened by its IP address")]
    [InlineData("plain.test", "opened over plain HTTP")]
    public async Task A_wrong_address_is_explained_and_the_right_one_is_offered(string host, string cause)
    {
        var server = await site.StartAsync();
        await using var ada = await Visitor.ArriveAsync(chromium);
        ada.Tolerate("Cross-Origin-Opener-Policy header has been ignored");
        await ada.OpenAsync(server.Url.Replace("localhost", host, StringComparison.Ordinal));

        await ada.SeesAsync(cause);
        await Expect(ada.Page.GetByRole(AriaRole.Link)).ToHaveAttributeAsync("href", server.Url);
        await ada.LookAsync("wrong-address");
    }

    [Theory]
    [InlineData("PublicKeyCredential", "This browser or device can’t use passkeys.")]
    [InlineData("WebAssembly", "This page could not load.")]
    public async Task A_browser_that_lacks_something_gets_a_clear_page(string missing, string text)
    {
        // Finnish has no catalog, so the text is English.
        await using var ada = await Visitor.ArriveAsync(chromium, "fi-FI");
        ada.Tolerate("This browser has no WebAssembly.");
        await ada.Page.AddInitScriptAsync($"delete globalThis.{missing}");
        await ada.OpenAsync((await site.StartAsync()).Url);

        await Expect(ada.Page.GetByText(text).Filter(new() { Visible = true })).ToHaveCountAsync(1);
        await Expect(ada.Page.GetByRole(AriaRole.Button)).ToHaveCountAsync(0);
        await ada.InspectAsync($"no-{missing}");
    }
}
