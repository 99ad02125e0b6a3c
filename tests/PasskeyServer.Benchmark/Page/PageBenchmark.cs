using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.FileProviders;
using Microsoft.Playwright;
using PasskeyServer.Benchmark.Reports;
using PasskeyServer.Contracts;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Benchmark.Page;

/// <summary>How soon the page works on a slow phone.</summary>
internal static class PageBenchmark
{
    private const int Rounds = 7;

    // Browsers keep compiled code only for a file that they have seen more than once.
    private const int WarmingVisits = 3;

    public static async Task<PageTimes> RunAsync(CancellationToken cancellation)
    {
        (await Machine.RunAsync(Path.Combine(Repository.Root, "tests/baselines/build"), "blazor")).EnsureSuccess();
        await using var server = await ServerProcess.StartNewAsync(("rate_limit_per_minute", "0"));
        var bareUrl = $"http://localhost:{Machine.FreePort()}";
        await using var bare = await ServeBareBlazorAsync(bareUrl);
        using var playwright = await Playwright.CreateAsync();
        await using var phone = await Phone.StartAsync(playwright);

        // The first visit warms the server, and does not count.
        List<double[]> cold = [];
        for (var round = 0; round <= Rounds; round++)
        {
            cancellation.ThrowIfCancellationRequested();
            cold.Add(await phone.MeasureAsync<double[]>(server.Url, "signIn", emptyCache: true));
        }

        await phone.KeepCookieAsync(server.Url, await RegisterAsync(new ApiClient(server.Url)));
        List<double[]> warm = [];
        for (var round = -WarmingVisits; round < Rounds; round++)
        {
            cancellation.ThrowIfCancellationRequested();
            var account = await phone.MeasureAsync<double>(server.Url, "usable", slowed: round >= 0);
            warm.Add([account, await phone.MeasureAsync<double>($"{bareUrl}/index.html", "usable", slowed: round >= 0)]);
        }

        return new PageTimes(Median(cold, 0), Median(cold, 1), Median(cold, 2), Median(warm, 0), Median(warm, 1));
    }

    private static double Median(List<double[]> rounds, int column) =>
        rounds.TakeLast(Rounds).Select(round => round[column]).Order().ElementAt(Rounds / 2);

    private static async Task<string> RegisterAsync(ApiClient api)
    {
        var request = await new Person(api).PrepareRegistrationAsync() with { Session = SessionModes.Cookie };
        return (await api.PostAsync("/v1/register/verify", request)).Is(201).Cookie;
    }

    // Cached as ours is: a file with a fingerprint in its name for good, and the others revalidated.
    private static async Task<WebApplication> ServeBareBlazorAsync(string url)
    {
        string[] plain = ["index.html", "blazor.webassembly.js", "dotnet.js"];
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().UseUrls(url);
        var app = builder.Build();
        app.UseStaticFiles(new StaticFileOptions
        {
            FileProvider = new PhysicalFileProvider(Path.Combine(Repository.Root, "artifacts/benchmark/blazor/wwwroot")),
            OnPrepareResponse = file =>
                file.Context.Response.Headers.CacheControl = plain.Contains(file.File.Name) ? "no-cache" : "max-age=31536000, immutable",
        });
        await app.StartAsync();
        return app;
    }
}
