using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using PasskeyServer.TestSupport;

namespace PasskeyServer.ProcessTests.Deployment;

public sealed partial class ToolTests
{
    [Fact]
    public async Task Installed_outside_the_checkout_the_tool_serves_the_page_and_signs_a_user_in()
    {
        using var outside = new Workplace();
        await PublishedServer.RunSdkAsync("pack", "src/PasskeyServer", "--output", outside["packages"]);
        string[] install = ["tool", "install", "PasskeyServer", "--tool-path", outside["bin"], "--source", outside["packages"]];
        (await Machine.RunAsync(new ProcessStartInfo("dotnet", install) { WorkingDirectory = outside.Folder })).EnsureSuccess();
        await using var server = new ServerProcess
        {
            Program = [outside["bin/passkey-server"]],
            Environment = { ["DOTNET_ROOT"] = Path.GetFullPath("../../..", RuntimeEnvironment.GetRuntimeDirectory()) },
        };

        await server.StartAsync();

        var api = new ApiClient(server.Url);
        var files = LinkedFile().Matches((await api.GetAsync("/")).Is(200).Body).Select(link => link.Groups[1].Value).ToList();
        Assert.Contains(files, file => file.EndsWith(".js", StringComparison.Ordinal));

        // The operator's theme is empty until there is one.
        foreach (var file in files.Except(["branding/theme.css"]).Append("_framework/dotnet.js"))
        {
            Assert.NotEmpty((await api.GetAsync($"/{file}")).Is(200).Body);
        }

        (await (await Person.RegisteredAsync(api)).LogInAsync()).Is(200);
        Assert.Matches(@"^\d+\.\d+\.\d+", (await server.RunAsync("--version")).EnsureSuccess().Output);
        // A build that still points at the checkout would pass here, and fail on every other machine.
        Assert.Empty(Directory.GetFiles(outside["bin"], "*.staticwebassets.runtime.json", SearchOption.AllDirectories));
    }

    [GeneratedRegex("""(?:src|href)="/?([\w./-]+\.(?:js|css))" *""")]
    private static partial Regex LinkedFile();
}
