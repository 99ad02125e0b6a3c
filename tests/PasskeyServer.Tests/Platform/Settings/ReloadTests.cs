using Microsoft.Extensions.Logging;
using PasskeyServer.Platform.Settings;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Platform.Settings;

public sealed class ReloadTests : IDisposable
{
    private readonly Workplace _here = new();
    private readonly Lines _log = [];

    [Fact]
    public void Live_variables_change_together_and_a_snapshot_in_use_does_not()
    {
        var settings = _here.Load();
        var before = settings.CurrentValue;
        List<ServerSettings> announced = [];
        settings.OnChange((current, _) => announced.Add(current));

        Refresh(settings, "RP_NAME=New", "REGISTRATION=invite");

        var after = Assert.Single(announced);
        Assert.Same(after, settings.CurrentValue);
        Assert.Equal(("New", RegistrationMode.Invite), (after.WebAuthn.RpName, after.Access.Registration));
        Assert.Equal(("Passkey Server", RegistrationMode.Open), (before.WebAuthn.RpName, before.Access.Registration));
        Assert.Equal(["New settings are in effect: rp_name, registration"], _log);
    }

    [Fact]
    public void One_bad_value_keeps_all_the_last_good_ones_and_is_logged_once()
    {
        var settings = _here.Load();
        using var refresher = new SettingsRefresher(settings, TimeProvider.System, _log);
        Save("RP_NAME=New", "REGISTRATION=email");

        refresher.Refresh();
        refresher.Refresh();

        Assert.Equal("Passkey Server", settings.CurrentValue.WebAuthn.RpName);
        Assert.StartsWith("Keeping the last good settings. registration (", Assert.Single(_log), StringComparison.Ordinal);

        Save("RP_NAME=New");
        refresher.Refresh();

        Assert.Equal("New", settings.CurrentValue.WebAuthn.RpName);
        Assert.Equal("The settings can be read again.", _log[^1]);
    }

    [Fact]
    public void A_provider_that_is_down_does_not_bring_back_the_defaults()
    {
        _here.Write("secrets/registration", "invite");
        _here.Environment[VariableSources.SecretsDirKey] = "secrets";
        var settings = _here.Load();
        Directory.Delete(_here["secrets"], recursive: true);

        Refresh(settings);

        Assert.Equal(RegistrationMode.Invite, settings.CurrentValue.Access.Registration);
        Assert.Contains("folder of secrets is missing", Assert.Single(_log), StringComparison.Ordinal);
    }

    [Fact]
    public void A_change_that_needs_a_restart_says_so_and_waits()
    {
        var settings = _here.Load();

        Refresh(settings, "SESSION_TTL=60", "RP_NAME=New");

        Assert.Equal((TimeSpan.FromDays(30), "New"), (settings.CurrentValue.Sessions.SessionTtl, settings.CurrentValue.WebAuthn.RpName));
        Assert.Contains("session_ttl has changed, and its new value needs a restart.", _log);
    }

    [Fact]
    public void A_new_secret_is_logged_by_name_only()
    {
        var (settings, key) = (_here.Load(), new string('k', 32));

        Refresh(settings, $"ADMIN_API_KEY={key}");

        Assert.Equal([key], settings.CurrentValue.Access.AdminApiKeys);
        Assert.Equal(["New settings are in effect: admin_api_key"], _log);
    }

    [Fact]
    public async Task A_certificate_is_renewed_even_while_a_variable_is_wrong()
    {
        await _here.RunAsync("cert");
        var settings = _here.Load();
        var old = settings.CurrentValue.Hosting.Certificate!.Leaf;
        await _here.RunAsync("cert", "--force");

        Refresh(settings, "LOG_LEVEL=loud");

        Assert.NotEqual(old.Thumbprint, settings.CurrentValue.Hosting.Certificate!.Leaf.Thumbprint);
    }

    [Fact]
    public async Task A_renewal_that_is_half_done_keeps_the_old_certificate()
    {
        await _here.RunAsync("cert");
        var (settings, oldKey) = (_here.Load(), File.ReadAllText(_here["certs/key.pem"]));
        var old = settings.CurrentValue.Hosting.Certificate;
        await _here.RunAsync("cert", "--force");
        _here.Write("certs/key.pem", oldKey);

        Refresh(settings);

        Assert.Same(old, settings.CurrentValue.Hosting.Certificate);
        Assert.Contains("The key does not belong to the certificate", Assert.Single(_log), StringComparison.Ordinal);
    }

    public void Dispose() => _here.Dispose();

    private void Save(params string[] lines) => _here.Write(".env", string.Concat(lines.Select(line => $"PASSKEY_VARIABLE_{line}\n")));

    private void Refresh(LiveSettings settings, params string[] lines)
    {
        Save(lines);
        using var refresher = new SettingsRefresher(settings, TimeProvider.System, _log);
        refresher.Refresh();
    }

    private sealed class Lines : List<string>, ILogger<SettingsRefresher>
    {
        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        public bool IsEnabled(LogLevel logLevel) => true;

        public void Log<TState>(
            LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter) =>
            Add(formatter(state, exception));
    }
}
