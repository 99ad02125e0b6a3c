using PasskeyServer.Contracts;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Features.Checkup;

public class CheckupTests
{
    [Fact]
    public async Task Settings_and_findings_show_what_is_in_effect_and_no_secret()
    {
        await using var server = await TestServer.StartAsync(
            Store.Sqlite,
            ("smtp_url", "smtp://ada:hunter2@localhost:25"),
            ("smtp_from", "id@example.org"),
            ("trusted_proxies", "0.0.0.0/0"));
        (await server.Admin.PutAsync("/v1/admin/apps/wiki", TestApp.Usual)).Is(201);
        server.Change(("rp_name", "Renamed"), ("rp_id", "waits.localhost"));

        var answer = await server.Admin.GetAsync("/v1/admin/settings");
        var findings = (await server.Admin.GetAsync("/v1/admin/findings")).As<Page<AdminFinding>>().Items;

        var settings = answer.As<Page<AdminSetting>>().Items.ToDictionary(setting => setting.Name);
        Assert.Equal(("Renamed", true), (settings["rp_name"].Value, settings["rp_name"].Live));
        Assert.Equal("localhost", settings["rp_id"].Value);
        Assert.Equal(("********", true), (settings["smtp_url"].Value, settings["smtp_url"].Secret));
        Assert.Equal("default", settings["session_ttl"].Source);
        Assert.NotEqual("default", settings["smtp_url"].Source);
        Assert.DoesNotContain("hunter2", answer.Body);
        Assert.DoesNotContain(TestServer.AdminKey, answer.Body);
        Assert.Equal(("fail", "network"), (findings[0].Level, findings[0].Topic));
        Assert.Contains("apps set wiki", Assert.Single(findings, finding => finding is { Level: "warn", Topic: "openid" }).Fix);
    }
}
