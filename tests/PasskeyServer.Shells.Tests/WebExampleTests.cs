using System.Collections.Concurrent;

namespace PasskeyServer.Shells.Tests;

/// <summary>The examples, made from the packed tarball, in Chromium, against the real server on another origin.</summary>
public sealed class WebExampleTests(Chromium chromium) : IAsyncDisposable
{
    private const string Name = "ada@example.org";

    // The virtual authenticator picks an autofill suggestion by itself, at once.
    private const string AutofillOnlyOnRequest = """
        if (!location.search.includes('autofill')) PublicKeyCredential.isConditionalMediationAvailable = async () => false;
        """;

    private readonly Site _site = new();
    private readonly ConcurrentQueue<string> _faults = new();
    private readonly ConcurrentQueue<string> _requests = new();
    private IPage _page = null!;
    private VirtualAuthenticator _authenticator = null!;

    [Theory]
    [InlineData("react", 0)]
    [InlineData("svelte", 1)]
    [InlineData("plain", 0)]
    public async Task A_person_registers_comes_back_and_signs_in_by_button_and_by_autofill(string example, int workers)
    {
        await _site.BuildAsync(example);
        await OpenAsync();

        await RegisterAsync();
        Assert.Equal(workers, _page.Workers.Count);
        await _page.ReloadAsync();
        await SignOutAsync();

        await _page.GetByLabel("Name").FillAsync(Name);
        await PressAsync("Register");
        await Expect(_page.GetByRole(AriaRole.Status)).ToContainTextAsync("already has an account");
        await PressAsync("Sign in");
        await SignOutAsync();

        await _page.GotoAsync($"{_site.Url}/?autofill");
        await SeesAccountAsync();
        Assert.Empty(_faults);
    }

    [Theory]
    [InlineData("react")]
    [InlineData("svelte")]
    public async Task In_development_too_the_core_loads_and_starts_once(string example)
    {
        await _site.DevelopAsync(example);
        await OpenAsync();

        await RegisterAsync();

        Assert.Single(_requests, $"GET {_site.Server.Url}/v1/info");
        Assert.Empty(_faults);
    }

    [Fact]
    public async Task The_small_client_gives_way_from_autofill_and_confirms_and_tabs_share_its_session()
    {
        await _site.BuildAsync("plain");
        await OpenAsync();
        await _authenticator.SetPresentAsync(false);
        await _page.RunAndWaitForResponseAsync(() => _page.GotoAsync($"{_site.Url}/?autofill"), "**/v1/login/challenge");
        await _authenticator.SetPresentAsync(true);

        await RegisterAsync();
        await PressAsync("Confirm a payment");
        await Expect(_page.GetByRole(AriaRole.Status)).ToContainTextAsync("Confirmed: eyJ");

        var tabs = await Task.WhenAll(Enumerable.Range(0, 3).Select(_ => _page.Context.NewPageAsync()));
        await Task.WhenAll(tabs.Select(tab => tab.GotoAsync(_site.Url)));
        await Task.WhenAll(tabs.Select(tab => Expect(tab.Locator("body")).ToContainTextAsync($"Signed in as {Name}")));
        Assert.Empty(_faults);
    }

    [Theory]
    [InlineData("react", "PasskeyServer.Core*.wasm")]
    [InlineData("svelte", "worker-*.js", "dotnet.runtime*.js", "dotnet.native*.wasm", "PasskeyServer.Core*.wasm")]
    public async Task A_core_that_cannot_be_loaded_shows_a_message(string example, params string[] files)
    {
        await _site.BuildAsync(example);
        foreach (var file in files)
        {
            await (_page?.Context.DisposeAsync() ?? default);
            await OpenAsync(missing: $"**/{file}");

            await Expect(_page!.GetByRole(AriaRole.Status)).ToContainTextAsync("Something went wrong.");
        }
    }

    [Fact]
    public async Task The_examples_pass_strict_type_checks_against_the_tarball()
    {
        var start = Tools.Command(await Built.ExamplesAsync(), "npm", "run", "typecheck");

        var result = await Machine.RunAsync(start);

        Assert.True(result.ExitCode == 0, result.Output + result.Error);
    }

    public async ValueTask DisposeAsync()
    {
        await (_page?.Context.DisposeAsync() ?? default);
        await _site.DisposeAsync();
    }

    private async Task OpenAsync(string? missing = null)
    {
        var context = await chromium.NewContextAsync("en-GB");
        await context.AddInitScriptAsync(AutofillOnlyOnRequest);
        if (missing is not null)
        {
            await context.RouteAsync(missing, route => route.FulfillAsync(new() { Status = 404 }));
        }

        _page = await context.NewPageAsync();
        _page.Request += (_, request) => _requests.Enqueue($"{request.Method} {request.Url}");
        _page.PageError += (_, error) => _faults.Enqueue(error);
        _page.Console += (_, message) =>
        {
            // The browser also logs each 4xx, which is an answer that the page handles.
            if (message.Type == "error" && !message.Text.StartsWith("Failed to load resource", StringComparison.Ordinal))
            {
                _faults.Enqueue(message.Text);
            }
        };
        _authenticator = await VirtualAuthenticator.AttachAsync(await context.NewCDPSessionAsync(_page));
        await _page.GotoAsync(_site.Url);
    }

    private Task PressAsync(string name) => _page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true }).ClickAsync();

    private Task SeesAccountAsync() => Expect(_page.GetByText($"Signed in as {Name}")).ToBeVisibleAsync();

    private async Task RegisterAsync()
    {
        await _page.GetByLabel("Name").FillAsync(Name);
        await PressAsync("Register");
        await SeesAccountAsync();
    }

    private async Task SignOutAsync()
    {
        await SeesAccountAsync();
        await PressAsync("Sign out");
        await Expect(_page.GetByLabel("Name")).ToBeVisibleAsync();
    }
}
