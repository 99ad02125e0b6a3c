namespace PasskeyServer.Browser.Tests;

/// <summary>The first minutes with the published server and no configuration.</summary>
public class NewcomerTests(Chromium chromium, SharedSite site)
{
    private const string Name = "ada@example.org";

    [Fact]
    public async Task A_newcomer_registers_signs_out_and_signs_in_again_also_after_a_restart()
    {
        await using var ada = await Visitor.ArriveAsync(chromium);
        await using var server = await ServerProcess.StartNewAsync();
        await ada.Page.GotoAsync(server.Url);

        await ada.Username.FillAsync(Name);
        await ada.InspectAsync("sign-in");
        await ada.RegisterAsync(Name);
        await ada.InspectAsync("registered");
        await ada.SignOutAsync();

        await ada.Username.FillAsync(Name.ToUpperInvariant());
        await ada.Username.PressAsync("Enter");
        await ada.SeesAccountOfAsync(Name);

        await server.RestartAsync();
        await ada.Page.ReloadAsync();
        await ada.SeesAccountOfAsync(Name);
        await ada.SignOutAsync();

        await Expect(ada.Username).ToBeEmptyAsync();
        await ada.PressAsync("Sign in");
        await ada.SeesAccountOfAsync(Name);
    }

    [Fact]
    public async Task Each_setback_is_explained_and_can_be_tried_again()
    {
        await using var ada = await Visitor.ArriveAsync(chromium);
        var server = await site.StartAsync();
        await ada.Page.GotoAsync(server.Url);
        await ada.RegisterAsync(Name);
        await ada.SignOutAsync();

        await ada.Username.FillAsync(Name);
        await ada.PressAsync("Register");
        await ada.SeesAsync("That name already has an account.");
        await ada.InspectAsync("name-taken");

        await ada.Authenticator.SetPresentAsync(false);
        await ada.PressAsync("Sign in");
        await ada.SeesAsync("Follow the prompt on your device.");
        await ada.InspectAsync("prompting");
        await ada.PressAsync("Cancel");
        await ada.Authenticator.SetPresentAsync(true);

        await ada.Page.Context.SetOfflineAsync(true);
        await ada.PressAsync("Sign in");
        await ada.SeesAsync("We couldn’t reach the server.");
        await ada.Page.Context.SetOfflineAsync(false);

        await ada.PressAsync("Sign in");
        await ada.SeesAccountOfAsync(Name);
        await ada.SignOutAsync();

        // Last, because a failed fingerprint locks the virtual authenticator for good.
        await ada.Authenticator.SetVerifiedAsync(false);
        await ada.PressAsync("Sign in");
        await ada.SeesAsync("No passkey was used.");
    }

    [Fact]
    public async Task A_newcomer_who_types_a_name_and_presses_Enter_is_pointed_to_Register()
    {
        await using var ada = await Visitor.ArriveAsync(chromium);
        var server = await site.StartAsync();
        var name = await server.UnknownNameAsync();
        await ada.OpenAsync(server.Url);

        await ada.Username.FillAsync(name);
        await ada.Username.PressAsync("Enter");
        await ada.SeesAsync("if you’re new here, choose “Register”.");
        await ada.InspectAsync("newcomer");

        await ada.PressAsync("Register");
        await ada.SeesAccountOfAsync(name);
    }

    [Fact]
    public async Task Back_Forward_and_a_reload_find_each_screen_and_tab()
    {
        await using var ada = await Visitor.ArriveAsync(chromium);
        await ada.OpenAsync((await site.StartAsync()).Url);
        await ada.Username.FillAsync("historian");
        await ada.PressAsync("Lost your passkey?");
        await ada.SeesAsync("Use one of your recovery codes");

        await ada.Page.GoBackAsync();
        await Expect(ada.Username).ToHaveValueAsync("historian");
        await ada.Page.GoForwardAsync();
        await ada.PressAsync("Back to sign-in");
        await ada.PressAsync("Register");
        await ada.PressAsync("Sessions");
        await ada.PressAsync("Profile");

        await ada.Page.GoBackAsync();
        await ada.SeesAsync("Where you’re signed in");
        await ada.Page.ReloadAsync();
        await ada.SeesAsync("Where you’re signed in");
        await ada.Page.GoBackAsync();
        await ada.SeesAsync("Your passkeys");
        await ada.Page.GoForwardAsync();
        await ada.SeesAsync("Where you’re signed in");

        await ada.SignOutAsync();
        Assert.Equal("", await ada.Page.EvaluateAsync<string>("location.hash"));
    }
}
