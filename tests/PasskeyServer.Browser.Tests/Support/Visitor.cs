using System.Collections.Concurrent;
using Deque.AxeCore.Playwright;

namespace PasskeyServer.Browser.Tests.Support;

/// <summary>One person, with a browser profile and an authenticator of their own.</summary>
internal sealed class Visitor : IAsyncDisposable
{
    /// <summary>Names a folder to save a picture of each inspected screen in.</summary>
    private const string ScreenshotsVariable = "PASSKEY_TEST_SCREENSHOTS";

    private static int s_joined;

    private readonly ConcurrentQueue<string> _faults = new();

    // The browser logs each 4xx and each lost request, which are answers that the page handles.
    private readonly List<string> _tolerated = ["Failed to load resource"];
    private readonly ICDPSession _session;

    private Visitor(IPage page, ICDPSession session, VirtualAuthenticator authenticator)
    {
        (Page, _session, Authenticator) = (page, session, authenticator);
        page.PageError += (_, error) => _faults.Enqueue(error);
        page.Console += (_, message) =>
        {
            if (message.Type == "error")
            {
                _faults.Enqueue(message.Text);
            }
        };
    }

    public IPage Page { get; }

    public VirtualAuthenticator Authenticator { get; private set; }

    public ILocator Username => Page.Locator("#username");

    public ILocator Dialog => Page.GetByRole(AriaRole.Dialog);

    public ILocator Rows => Page.Locator(".row");

    /// <param name="autofill">Off unless it is under test: the virtual authenticator picks a suggestion by itself, at once.</param>
    public static async Task<Visitor> ArriveAsync(Chromium chromium, string locale = "en-GB", bool autofill = false)
    {
        var context = await chromium.NewContextAsync(locale);
        if (!autofill)
        {
            await context.AddInitScriptAsync(Script("no-autofill"));
        }

        await context.AddInitScriptAsync(Script("prompt-log"));
        var page = await context.NewPageAsync();
        var session = await context.NewCDPSessionAsync(page);
        return new Visitor(page, session, await VirtualAuthenticator.AttachAsync(session));
    }

    /// <summary>A file of <c>Scripts/</c>.</summary>
    public static string Script(string name) => File.ReadAllText(ScriptFile(name));

    public static string ScriptFile(string name) =>
        Path.Combine(Repository.Root, "tests", "PasskeyServer.Browser.Tests", "Scripts", $"{name}.js");

    /// <summary>Waits until the page's calls of navigator.credentials, and their aborts, end with these.</summary>
    public async Task HasPromptedAsync(params string[] calls) =>
        await Page.WaitForFunctionAsync("calls => promptLog.slice(-calls.length).join() === calls.join()", calls);

    public async Task OpenAsync(string url) => await Page.GotoAsync(url);

    public Task TypeAsync(string label, string text) => Page.GetByLabel(label, new() { Exact = true }).FillAsync(text);

    public Task PressInDialogAsync(string name) => Dialog.GetByRole(AriaRole.Button, new() { Name = name, Exact = true }).ClickAsync();

    public ILocator Button(string name) => Page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true });

    public Task PressAsync(string name) => Button(name).ClickAsync();

    public Task SeesAsync(string text) => Expect(Page.Locator("#app")).ToContainTextAsync(text);

    public Task SeesAccountOfAsync(string username) => SeesAsync($"Signed in as {username}");

    /// <summary>Opens the page and registers under a name that nobody else has.</summary>
    public async Task<string> JoinAsync(string url, string name = "ada")
    {
        var username = $"{name}.{Interlocked.Increment(ref s_joined)}@example.org";
        await OpenAsync(url);
        await RegisterAsync(username);
        return username;
    }

    public async Task RegisterAsync(string username)
    {
        await Username.FillAsync(username);
        await PressAsync("Register");
        await SeesAccountOfAsync(username);
    }

    public async Task SignOutAsync()
    {
        await PressAsync("Sign out");
        await SeesAsync("You’re signed out.");
    }

    /// <summary>Puts the authenticator away, with its passkeys, and takes an empty one.</summary>
    public async Task ChangeDeviceAsync()
    {
        await Authenticator.RemoveAsync();
        Authenticator = await VirtualAuthenticator.AttachAsync(_session);
    }

    /// <summary>Checks that the screen fits a dark phone and a light desktop.</summary>
    public async Task LookAsync(string screen, Func<Task>? check = null)
    {
        foreach (var (device, width, scheme) in new[] { ("phone", 360, ColorScheme.Dark), ("desktop", 1100, ColorScheme.Light) })
        {
            await Page.SetViewportSizeAsync(width, 760);
            await Page.EmulateMediaAsync(new() { ColorScheme = scheme });
            if (Environment.GetEnvironmentVariable(ScreenshotsVariable) is { Length: > 0 } folder)
            {
                var whole = !await Dialog.IsVisibleAsync();
                await Page.Mouse.MoveAsync(0, 0);
                await Page.ScreenshotAsync(new() { Path = Path.Combine(folder, $"{screen}-{device}.png"), FullPage = whole });
            }

            Assert.InRange(await Page.EvaluateAsync<int>("document.documentElement.scrollWidth"), 0, width);
            await (check?.Invoke() ?? Task.CompletedTask);
        }
    }

    /// <summary>Also checks both with axe.</summary>
    public Task InspectAsync(string screen) => LookAsync(screen, async () =>
    {
        var violations = (await Page.RunAxe()).Violations.SelectMany(rule => rule.Nodes.Select(node => $"{rule.Id} at {node.Html}"));
        Assert.True(!violations.Any(), $"{screen}: {string.Join('\n', violations)}");
    });

    /// <summary>Lets an error in the browser's console pass, because the test provokes it.</summary>
    public void Tolerate(string text) => _tolerated.Add(text);

    /// <summary>Fails the test if a script threw or the content security policy blocked anything.</summary>
    public async ValueTask DisposeAsync()
    {
        await Page.Context.DisposeAsync();
        var unexpected = _faults.Where(fault => !_tolerated.Exists(fault.Contains)).ToList();
        Assert.True(unexpected.Count == 0, string.Join('\n', unexpected));
    }
}
