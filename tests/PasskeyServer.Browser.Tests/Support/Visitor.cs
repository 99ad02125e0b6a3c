using System.Collections.Concurrent;
using Deque.AxeCore.Playwright;

namespace PasskeyServer.Browser.Tests.Support;

/// <summary>One person, with a browser profile and an authenticator of their own.</summary>
internal sealed class Visitor : IAsyncDisposable
{
    /// <summary>Names a folder to save a picture of each inspected screen in.</summary>
    private const string ScreenshotsVariable = "PASSKEY_TEST_SCREENSHOTS";

    private readonly ConcurrentQueue<string> _faults = new();
    private readonly ICDPSession _session;

    private Visitor(IPage page, ICDPSession session, VirtualAuthenticator authenticator)
    {
        (Page, _session, Authenticator) = (page, session, authenticator);
        page.PageError += (_, error) => _faults.Enqueue(error);
        page.Console += (_, message) =>
        {
            // The browser also logs each 4xx and each lost request, which are answers that the page handles.
            if (message.Type == "error" && !message.Text.StartsWith("Failed to load resource", StringComparison.Ordinal))
            {
                _faults.Enqueue(message.Text);
            }
        };
    }

    public IPage Page { get; }

    public VirtualAuthenticator Authenticator { get; private set; }

    public ILocator Username => Page.Locator("#username");

    /// <param name="autofill">Off unless it is under test: the virtual authenticator picks a suggestion by itself, at once.</param>
    public static async Task<Visitor> ArriveAsync(Chromium chromium, string locale = "en-GB", bool autofill = false)
    {
        var context = await chromium.NewContextAsync(locale);
        if (!autofill)
        {
            await context.AddInitScriptAsync("if (window.PublicKeyCredential) PublicKeyCredential.isConditionalMediationAvailable = async () => false");
        }

        var page = await context.NewPageAsync();
        var session = await context.NewCDPSessionAsync(page);
        return new Visitor(page, session, await VirtualAuthenticator.AttachAsync(session));
    }

    public ILocator Button(string name) => Page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true });

    public Task PressAsync(string name) => Button(name).ClickAsync();

    public Task SeesAsync(string text) => Expect(Page.Locator("#app")).ToContainTextAsync(text);

    public Task SeesAccountOfAsync(string username) => SeesAsync($"Signed in as {username}");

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

    /// <summary>Checks the screen with axe and for overflow, on a dark phone and a light desktop.</summary>
    public async Task InspectAsync(string screen)
    {
        foreach (var (device, width, height, scheme) in new[] { ("phone", 360, 740, ColorScheme.Dark), ("desktop", 1100, 760, ColorScheme.Light) })
        {
            await Page.SetViewportSizeAsync(width, height);
            await Page.EmulateMediaAsync(new() { ColorScheme = scheme });
            if (Environment.GetEnvironmentVariable(ScreenshotsVariable) is { Length: > 0 } folder)
            {
                await Page.ScreenshotAsync(new() { Path = Path.Combine(folder, $"{screen}-{device}.png"), FullPage = true, Caret = ScreenshotCaret.Initial });
            }

            var violations = (await Page.RunAxe()).Violations.SelectMany(rule => rule.Nodes.Select(node => $"{screen}, {device}: {rule.Id} at {node.Html}"));
            Assert.True(!violations.Any(), string.Join('\n', violations));
            Assert.InRange(await Page.EvaluateAsync<int>("document.documentElement.scrollWidth"), 0, width);
        }
    }

    /// <summary>Fails the test if a script threw or the content security policy blocked anything.</summary>
    public async ValueTask DisposeAsync()
    {
        await Page.Context.DisposeAsync();
        Assert.True(_faults.IsEmpty, string.Join('\n', _faults));
    }
}
