using System.Runtime.InteropServices.JavaScript;
using Microsoft.AspNetCore.Components.WebAssembly.Hosting;
using PasskeyServer.Ui;
using PasskeyServer.Web;
using PasskeyServer.Web.Shell;

[assembly: System.Runtime.Versioning.SupportedOSPlatform("browser")]

var builder = WebAssemblyHostBuilder.CreateDefault(args);
if (ConsoleStart.IsConsolePage)
{
    await ConsoleStart.RunAsync(builder);
    return;
}

await JSHost.ImportAsync(Interop.Module, "../js/interop.js");
await Interop.LoadCatalog();

builder.RootComponents.Add<App>("#screen");
builder.Services.AddSingleton(new AppShell(builder.HostEnvironment.BaseAddress));
await builder.Build().RunAsync();
