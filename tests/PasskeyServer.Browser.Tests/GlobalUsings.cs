global using Microsoft.Playwright;
global using PasskeyServer.Browser.Tests.Support;
global using PasskeyServer.Contracts;
global using PasskeyServer.TestSupport;
global using static Microsoft.Playwright.Assertions;

[assembly: AssemblyFixture(typeof(Chromium))]
[assembly: AssemblyFixture(typeof(PasskeyServer.Browser.Tests.Clients.Provider))]
[assembly: AssemblyFixture(typeof(SharedSite))]
