using PasskeyServer.AdminConsole.Settings;

namespace PasskeyServer.Core.Tests.AdminConsole;

public class SettingsTests
{
    private static readonly Page<AdminSetting> s_all = new(
    [
        new("secret_key", "********", "/run/secrets/key", Secret: true, Live: false),
        new("rp_name", "Acme", "settings.env", Secret: false, Live: true),
        new("session_ttl", "30d", "default", Secret: false, Live: true),
    ]);

    [Theory]
    [InlineData("", "rp_name secret_key session_ttl")]
    [InlineData("search=TTL+session", "session_ttl")]
    [InlineData("search=acme", "rp_name")]
    [InlineData("search=%2Frun", "secret_key")]
    [InlineData("kind=changed", "rp_name secret_key")]
    [InlineData("kind=secret", "secret_key")]
    [InlineData("kind=live&search=key", "")]
    public void The_address_narrows_the_list(string query, string names)
    {
        var shown = Desk.At($"/admin/settings?{query}").Screen<SettingsScreen>().Shown(s_all);

        Assert.Equal(names, string.Join(' ', shown.Select(setting => setting.Name)));
    }
}
