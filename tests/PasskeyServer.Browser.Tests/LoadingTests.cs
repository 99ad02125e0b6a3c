namespace PasskeyServer.Browser.Tests;

/// <summary>What the page costs, and what works while its runtime is on the way.</summary>
public class LoadingTests(Chromium chromium, SharedSite site)
{
    private const string Bytes = "performance.getEntries().reduce((sum, entry) => sum + (entry.transferSize ?? 0), 0)";
    private const string Asked = "performance.getEntries().filter((entry) => entry.transferSize).map((entry) => entry.name)";

    [Fact]
    public async Task A_press_reaches_the_authenticator_after_at_most_50_kilobytes()
    {
        await using var ada = await Visitor.ArriveAsync(chromium);
        await ada.Page.AddInitScriptAsync($"navigator.credentials.get = () => new Promise(() => globalThis.bytesAtPrompt = {Bytes})");
        await ada.Page.GotoAsync((await site.StartAsync()).Url, new() { WaitUntil = WaitUntilState.NetworkIdle });

        await ada.PressAsync("Sign in");
        var bytes = await (await ada.Page.WaitForFunctionAsync("() => globalThis.bytesAtPrompt")).JsonValueAsync<int>();

        TestContext.Current.TestOutputHelper?.WriteLine($"{bytes} bytes before the prompt.");
        Assert.InRange(bytes, 10_000, 50_000);
    }

    [Fact]
    public async Task The_account_first_loads_in_at_most_two_and_a_half_megabytes_and_then_in_next_to_nothing()
    {
        await using var ada = await Visitor.ArriveAsync(chromium);
        var server = await site.StartAsync();
        var name = await ada.JoinAsync(server.Url);
        var first = await ada.Page.EvaluateAsync<int>(Bytes);

        await ada.OpenAsync(server.Url);
        await ada.SeesAccountOfAsync(name);
        var second = await ada.Page.EvaluateAsync<int>(Bytes);

        TestContext.Current.TestOutputHelper?.WriteLine($"First load {first} bytes, second {second}.");
        Assert.InRange(first, 500_000, 2_500_000);
        Assert.InRange(second, 0, 25_000);
        Assert.DoesNotContain(await ada.Page.EvaluateAsync<string[]>(Asked), url => url.Contains("/js/") || url.Contains("/css/"));
    }

    [Fact]
    public async Task A_press_for_recovery_is_carried_out_when_the_runtime_arrives_and_nothing_typed_is_lost()
    {
        await using var ada = await Visitor.ArriveAsync(chromium);
        var runtime = await HoldRuntimeAsync(ada);
        await ada.OpenAsync((await site.StartAsync()).Url);

        await ada.PressAsync("Lost your passkey?");
        await ada.Username.FillAsync("patient");
        await ada.InspectAsync("loading");
        runtime.SetResult();

        await ada.PressAsync("Back to sign-in");
        await Expect(ada.Username).ToHaveValueAsync("patient");
    }

    [Fact]
    public async Task A_prompt_that_is_open_outlasts_the_arrival_of_the_runtime_and_an_earlier_press()
    {
        await using var ada = await Visitor.ArriveAsync(chromium);
        await ada.Page.AddInitScriptAsync(Visitor.Script("slow-person"));
        var runtime = await HoldRuntimeAsync(ada);
        await ada.OpenAsync((await site.StartAsync()).Url);
        await ada.PressAsync("Lost your passkey?");
        await ada.Username.FillAsync("unhurried");
        await ada.PressAsync("Register");
        await ada.SeesAsync("Follow the prompt on your device.");

        runtime.SetResult();
        await ada.Page.EvaluateAsync("import('/js/runtime.js').then((runtime) => runtime.loadRuntime())");
        await ada.Page.EvaluateAsync("answerPrompt()");

        await ada.SeesAccountOfAsync("unhurried");
        await Expect(ada.Button("Get recovery codes")).ToBeVisibleAsync();
    }

    [Fact]
    public async Task Going_back_from_a_link_that_waits_for_the_runtime_gives_the_form_again()
    {
        await using var ada = await Visitor.ArriveAsync(chromium);
        var server = await site.StartAsync();
        await ada.Page.RouteAsync("**/_framework/*", _ => { });
        await ada.OpenAsync(server.Url);
        await ada.Username.FillAsync("undecided");
        await ada.Page.EvaluateAsync("url => location.assign(url)", (await server.InviteAsync("turned-back")).Url);
        await Expect(ada.Username).ToBeHiddenAsync();

        await ada.Page.EvaluateAsync("history.back()");

        await Expect(ada.Username).ToHaveValueAsync("undecided");
    }

    [Fact]
    public async Task A_runtime_that_cannot_be_loaded_is_owned_up_to()
    {
        await using var ada = await Visitor.ArriveAsync(chromium);
        ada.Tolerate("did not load");
        await ada.Page.RouteAsync("**/_framework/*", route => route.AbortAsync());
        await ada.OpenAsync((await site.StartAsync()).Url);

        await ada.PressAsync("Lost your passkey?");

        await Expect(ada.Page.GetByText("This page could not load.")).ToBeVisibleAsync();
        await Expect(ada.Button("Sign in")).ToBeVisibleAsync();
    }

    private static async Task<TaskCompletionSource> HoldRuntimeAsync(Visitor visitor)
    {
        var released = new TaskCompletionSource();
        await visitor.Page.RouteAsync("**/dotnet.native*.wasm", async route =>
        {
            await released.Task;
            await route.ContinueAsync();
        });
        return released;
    }
}
