using System.Runtime.InteropServices.JavaScript;
using Microsoft.AspNetCore.Components.WebAssembly.Hosting;
using PasskeyServer.Web;
using PasskeyServer.Web.Shell;

[assembly: System.Runtime.Versioning.SupportedOSPlatform("browser")]

var builder = WebAssemblyHostBuilder.CreateDefault(args);
await JSHost.ImportAsync(Browser.Module, "../js/interop.js");
await Browser.LoadCatalog();

builder.RootComponents.Add<App>("#screen");
builder.Services.AddSingleton(new AppShell(builder.HostEnvironment.BaseAddress));
await builder.Build().RunAsync();
