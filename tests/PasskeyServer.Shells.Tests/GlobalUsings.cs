global using System.Text.Json.Nodes;
global using Microsoft.Playwright;
global using PasskeyServer.Browser.Tests.Support;
global using PasskeyServer.Shells.Tests.Support;
global using PasskeyServer.TestSupport;
global using static Microsoft.Playwright.Assertions;

[assembly: AssemblyFixture(typeof(Chromium))]
[assembly: AssemblyFixture(typeof(Scratch))]
