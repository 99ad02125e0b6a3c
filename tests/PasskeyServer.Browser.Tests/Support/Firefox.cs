using System.Diagnostics;
using System.Text.Json;

namespace PasskeyServer.Browser.Tests.Support;

/// <summary>The machine's Firefox, with a fresh profile and a virtual authenticator. Playwright drives only its own build.</summary>
internal sealed class Firefox : IAsyncDisposable
{
    private const int PatienceMilliseconds = 120_000;
    private static readonly string[] s_names = ["firefox-esr", "firefox", "/Applications/Firefox.app/Contents/MacOS/firefox"];

    private readonly string _profile = Directory.CreateTempSubdirectory("passkey-firefox-").FullName;
    private Process? _process;
    private Marionette? _marionette;

    public async Task StartAsync()
    {
        var path = s_names.Select(Machine.FindProgram).FirstOrDefault(found => found is not null);
        if (path is null)
        {
            Machine.Lacks("Firefox is not on PATH. tests/run installs it.");
        }

        var port = Machine.FreePort();
        await WritePreferencesAsync(port);
        var listening = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        _process = Process.Start(new ProcessStartInfo(path, ["--headless", "--marionette", "--no-remote", "--profile", _profile])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["HOME"] = _profile },
        })!;
        _process.OutputDataReceived += (_, line) =>
        {
            if (line.Data?.Contains("Listening on port", StringComparison.Ordinal) == true)
            {
                listening.TrySetResult();
            }
        };
        _process.BeginOutputReadLine();
        _process.BeginErrorReadLine();
        await listening.Task.WaitAsync(TimeSpan.FromMilliseconds(PatienceMilliseconds));

        _marionette = await Marionette.ConnectAsync(port);
        await _marionette.SendAsync("WebDriver:NewSession", new { });
        await _marionette.SendAsync("WebDriver:SetTimeouts", new { @implicit = PatienceMilliseconds });
        await _marionette.SendAsync("WebAuthn:AddVirtualAuthenticator", new
        {
            protocol = "ctap2_1",
            transport = "internal",
            hasResidentKey = true,
            hasUserVerification = true,
            isUserConsenting = true,
            isUserVerified = true,
        });
    }

    public Task OpenAsync(string url) => _marionette!.SendAsync("WebDriver:Navigate", new { url });

    /// <summary>Waits for an element that holds this text.</summary>
    public Task SeesAsync(string text) => FindAsync($"//*[not(self::script)][normalize-space() = '{text}']");

    public async Task PressAsync(string name) =>
        await _marionette!.SendAsync("WebDriver:ElementClick", new { id = await FindAsync($"//button[normalize-space() = '{name}']") });

    public async Task TypeAsync(string id, string text) =>
        await _marionette!.SendAsync("WebDriver:ElementSendKeys", new { id = await FindAsync($"//input[@id = '{id}']"), text });

    public async ValueTask DisposeAsync()
    {
        _marionette?.Dispose();
        if (_process is not null)
        {
            _process.Kill(entireProcessTree: true);
            await _process.WaitForExitAsync();
            _process.Dispose();
        }

        Directory.Delete(_profile, recursive: true);
    }

    private async Task<string> FindAsync(string xpath) =>
        (string)(await _marionette!.SendAsync("WebDriver:FindElement", new { @using = "xpath", value = xpath }))!["value"]!
            .AsObject().Single().Value!;

    private Task WritePreferencesAsync(int port)
    {
        Dictionary<string, object> preferences = new()
        {
            ["marionette.port"] = port,
            ["intl.accept_languages"] = "en",
            ["security.webauth.webauthn_enable_softtoken"] = true,
            ["security.webauth.webauthn_enable_usbtoken"] = false,

            // The virtual authenticator would pick a suggestion by itself.
            ["security.webauthn.enable_conditional_mediation"] = false,

            // Every name leads to loopback, so the browser cannot leave this machine.
            ["network.dns.forceResolve"] = "127.0.0.1",
            ["network.proxy.type"] = 0,
            ["network.trr.mode"] = 5,
        };
        return File.WriteAllLinesAsync(
            Path.Combine(_profile, "user.js"),
            preferences.Select(entry => $"user_pref(\"{entry.Key}\", {JsonSerializer.Serialize(entry.Value)});"));
    }
}
