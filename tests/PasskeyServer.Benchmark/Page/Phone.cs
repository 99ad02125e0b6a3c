using Microsoft.Playwright;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Benchmark.Page;

/// <summary>Chromium with a profile of its own, slowed to a phone on a poor connection.</summary>
internal sealed class Phone(IBrowserContext context, string profile) : IAsyncDisposable
{
    private static readonly string[] s_names = ["chromium", "chromium-browser", "google-chrome", "chrome"];

    public static async Task<Phone> StartAsync(IPlaywright playwright)
    {
        var profile = Directory.CreateTempSubdirectory("passkey-phone-").FullName;
        var context = await playwright.Chromium.LaunchPersistentContextAsync(profile, new()
        {
            ExecutablePath = s_names.Select(Machine.FindProgram).FirstOrDefault(found => found is not null)
                ?? throw new IOException("Chromium is not on PATH. tests/run installs it."),
            Args = ["--disable-gpu", "--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost"],
            ViewportSize = new() { Width = 360, Height = 760 },
        });
        await context.AddInitScriptAsync(scriptPath: Path.Combine(Repository.Root, "tests/PasskeyServer.Benchmark/Page/stopwatch.js"));
        return new Phone(context, profile);
    }

    /// <param name="cookie">As <c>name=value</c>.</param>
    public Task KeepCookieAsync(string url, string cookie) =>
        context.AddCookiesAsync([new() { Url = url, Name = cookie.Split('=', 2)[0], Value = cookie.Split('=', 2)[1] }]);

    /// <summary>Opens an address in a new tab, and waits for one of the promises of stopwatch.js.</summary>
    public async Task<T> MeasureAsync<T>(string url, string promise, bool emptyCache = false, bool slowed = true)
    {
        var page = await context.NewPageAsync();
        var session = await context.NewCDPSessionAsync(page);
        await session.SendAsync("Network.enable");
        if (emptyCache)
        {
            await session.SendAsync("Network.clearBrowserCache");
        }

        if (slowed)
        {
            await session.SendAsync("Emulation.setCPUThrottlingRate", new() { ["rate"] = 4 });
            await session.SendAsync("Network.emulateNetworkConditions", new()
            {
                ["offline"] = false,
                ["latency"] = 150,
                ["downloadThroughput"] = 1_600_000 / 8,
                ["uploadThroughput"] = 750_000 / 8,
            });
        }

        await page.GotoAsync(url, new() { WaitUntil = WaitUntilState.Commit });
        var result = await page.EvaluateAsync<T>(promise).WaitAsync(TimeSpan.FromMinutes(2));
        await page.CloseAsync();
        return result;
    }

    public async ValueTask DisposeAsync()
    {
        await context.DisposeAsync();
        Directory.Delete(profile, recursive: true);
    }
}
