namespace PasskeyServer.Browser.Tests.Support;

/// <summary>The machine's own Chromium, started once for all tests.</summary>
public sealed class Chromium : IAsyncDisposable
{
    private const float PatienceMilliseconds = 60_000;
    private static readonly string[] s_names = ["chromium", "chromium-browser", "google-chrome", "chrome"];

    private readonly Lazy<Task<IBrowser>> _browser;
    private IPlaywright? _playwright;

    public Chromium() => _browser = new(LaunchAsync);

    /// <summary>The loopback port on which the browser reaches every <c>https://*.test</c>.</summary>
    internal int TlsPort { get; } = Machine.FreePort();

    public async ValueTask DisposeAsync()
    {
        if (_browser.IsValueCreated && _browser.Value.IsCompletedSuccessfully)
        {
            await (await _browser.Value).DisposeAsync();
        }

        _playwright?.Dispose();
    }

    /// <summary>A fresh profile: no cookies, no cache.</summary>
    internal async Task<IBrowserContext> NewContextAsync(string locale)
    {
        var context = await (await _browser.Value).NewContextAsync(new() { Locale = locale, ReducedMotion = ReducedMotion.Reduce });
        context.SetDefaultTimeout(PatienceMilliseconds);
        return context;
    }

    private async Task<IBrowser> LaunchAsync()
    {
        var path = s_names.Select(Machine.FindProgram).FirstOrDefault(found => found is not null);
        if (path is null)
        {
            Machine.Lacks("Chromium is not on PATH. tests/run installs it.");
        }

        SetDefaultExpectTimeout(PatienceMilliseconds);
        _playwright = await Playwright.CreateAsync();
        return await _playwright.Chromium.LaunchAsync(new()
        {
            ExecutablePath = path,

            // Every name leads to loopback or nowhere, so the browser cannot leave this machine, and all certificates are our own.
            Args =
            [
                "--disable-gpu", "--disable-quic", "--no-proxy-server", "--ignore-certificate-errors",
                $"--host-resolver-rules=MAP *.test:443 127.0.0.1:{TlsPort}, MAP *.test 127.0.0.1, MAP *.localhost 127.0.0.1, "
                    + "MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1",
            ],
        });
    }
}
