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
    public async Task The_form_can_be_typed_in_before_the_runtime_has_loaded()
    {
        await using var ada = await Visitor.ArriveAsync(chromium);
        var server = await site.StartAsync();
        var typed = new TaskCompletionSource();
        await ada.Page.RouteAsync("**/dotnet.native*.wasm", async route =>
        {
            await typed.Task;
            await route.ContinueAsync();
        });
        await ada.Page.GotoAsync(server.Url, new() { WaitUntil = WaitUntilState.DOMContentLoaded });

        await ada.Page.GetByLabel("E-mail address or name").FillAsync(Name);
        await ada.InspectAsync("loading");
        typed.SetResult();

        await Expect(ada.Username).ToHaveValueAsync(Name);
        await Expect(ada.Username).ToBeFocusedAsync();
    }

    [Fact]
    public async Task The_first_load_is_at_most_two_and_a_half_megabytes_and_the_second_next_to_nothing()
    {
        await using var ada = await Visitor.ArriveAsync(chromium);
        var server = await site.StartAsync();

        var first = await BytesToLoadAsync(ada, server);
        var second = await BytesToLoadAsync(ada, server);

        TestContext.Current.TestOutputHelper?.WriteLine($"First load {first} bytes, second {second}.");
        Assert.InRange(first, 500_000, 2_500_000);
        Assert.InRange(second, 0, 15_000);
    }

    private static async Task<int> BytesToLoadAsync(Visitor visitor, Site server)
    {
        await visitor.Page.GotoAsync(server.Url);
        await Expect(visitor.Username).ToBeVisibleAsync();
        return await visitor.Page.EvaluateAsync<int>("performance.getEntries().reduce((sum, entry) => sum + (entry.transferSize ?? 0), 0)");
    }
}
