using System.Diagnostics;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.FileProviders;
using Microsoft.Extensions.Logging;

namespace PasskeyServer.Shells.Tests.Support;

/// <summary>One of the web examples on an origin of its own, with a server that allows that origin.</summary>
internal sealed class Site : IAsyncDisposable
{
    private WebApplication? _files;
    private Conversation? _devServer;
    private TestServer? _server;

    public string Url { get; } = $"http://localhost:{Machine.FreePort()}";

    public TestServer Server => _server!;

    /// <summary>Builds the example with Vite, and serves the result under the content security policy that the docs give.</summary>
    public async Task BuildAsync(string example)
    {
        var output = Scratch.Folder(example);
        (await Machine.RunAsync(await ViteAsync(example, "build", "--base", "./", "--outDir", output))).EnsureSuccess();

        var builder = WebApplication.CreateSlimBuilder();
        builder.Logging.ClearProviders();
        builder.WebHost.UseUrls(Url);
        _files = builder.Build();
        var options = new FileServerOptions { FileProvider = new PhysicalFileProvider(output) };
        options.StaticFileOptions.OnPrepareResponse = file => file.Context.Response.Headers.ContentSecurityPolicy =
            $"default-src 'self'; script-src 'self' 'wasm-unsafe-eval'; connect-src 'self' {Server.Url}";
        _files.UseFileServer(options);
        await _files.StartAsync();
    }

    /// <summary>Runs Vite's development server, which treats packages quite differently from its build.</summary>
    public async Task DevelopAsync(string example)
    {
        _devServer = new Conversation(await ViteAsync(example, "dev", "--strictPort", "--port", Url.Split(':')[^1]));
        while (!(await _devServer.HearAsync()).Contains("Local:", StringComparison.Ordinal))
        {
            // It prints its address once it listens.
        }
    }

    public async ValueTask DisposeAsync()
    {
        _devServer?.Dispose();
        await (_files?.DisposeAsync() ?? default);
        await (_server?.DisposeAsync() ?? default);
    }

    private async Task<ProcessStartInfo> ViteAsync(string example, params string[] arguments)
    {
        var examples = await Built.ExamplesAsync();
        _server = await TestServer.StartAsync(Store.Sqlite, ("origins", Url));
        var start = Tools.Command(Path.Combine(examples, example), "node", ["../node_modules/vite/bin/vite.js", .. arguments]);
        start.Environment["VITE_SERVER_URL"] = Server.Url;
        start.Environment["NO_COLOR"] = "1";
        return start;
    }
}
