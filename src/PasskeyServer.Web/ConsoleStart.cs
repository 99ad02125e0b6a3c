using System.Runtime.CompilerServices;
using System.Runtime.InteropServices.JavaScript;
using Microsoft.AspNetCore.Components.WebAssembly.Hosting;
using Microsoft.AspNetCore.Components.WebAssembly.Services;
using PasskeyServer.AdminConsole.Web.Frame;
using PasskeyServer.Ui;

namespace PasskeyServer.Web;

/// <summary>The console shares the runtime that the browser may have cached, and its own assemblies are fetched only here.</summary>
internal static class ConsoleStart
{
    private static readonly string[] s_assemblies = ["PasskeyServer.AdminConsole.wasm", "PasskeyServer.AdminConsole.Web.wasm"];

    public static bool IsConsolePage =>
        JSHost.GlobalThis.GetPropertyAsJSObject("document")?.GetPropertyAsJSObject("body")?.GetPropertyAsString("id") == "console";

    public static async Task RunAsync(WebAssemblyHostBuilder builder)
    {
        var host = builder.Build();
        await host.Services.GetRequiredService<LazyAssemblyLoader>().LoadAssembliesAsync(s_assemblies);
        await JSHost.ImportAsync(Interop.Module, "../console/interop.js");
        await Interop.LoadCatalog();
        AddRoot(builder);
        await host.RunAsync();
    }

    // A method that names a type cannot start until that type's assembly is there.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void AddRoot(WebAssemblyHostBuilder builder) => builder.RootComponents.Add<ConsoleRoot>("#screen");
}
