using System.Text;
using PasskeyServer.TestSupport;
using PasskeyServer.Variables;

namespace PasskeyServer.Tests.Platform.Settings;

public sealed class BrandingBinderTests : IDisposable
{
    private readonly Workplace _here = new Workplace().Set("branding_dir=brand");

    [Theory]
    [InlineData("logo.png", "GIF89a", "not a PNG image")]
    [InlineData("logo.svg", "<svg viewBox='0 0 1 1'/>", "begins with <svg xmlns=")]
    [InlineData("favicon.svg", "\n<svg", "not an SVG image: see line 2")]
    [InlineData("logo.svg", "", "not an SVG image")]
    [InlineData("custom.css", "ab\0\0c", "not text")]
    [InlineData("locales/fr.json", "{\n\"save\": “Enregistrer” }", "not valid JSON: see line 2")]
    [InlineData("locales/fr.json", "[]", "not an object of texts")]
    [InlineData("locales/fr.json", """{ "signIn": { "title": "Bonjour" } }""", "'signIn' is not text")]
    [InlineData("locales/french.json", "{}", "not a language's code")]
    public void A_bad_file_stops_the_start_and_is_named_with_its_fault(string name, string content, string fault)
    {
        _here.Write($"brand/{name}", content);

        var problem = Assert.Single(Assert.Throws<VariableException>(_here.Load).Problems);

        Assert.StartsWith("branding_dir", problem.Subject);
        Assert.StartsWith($"{_here[$"brand/{name}"]}: ", problem.Message);
        Assert.Contains(fault, problem.Message);
    }

    [Fact]
    public void A_missing_folder_a_huge_file_and_a_wrong_colour_are_named()
    {
        Assert.Equal(
            ["'teal' is not a hex colour. Write it as #0b7a55 or #0a5.", $"There is no folder {_here["brand"]}. Check the path."],
            Assert.Throws<VariableException>(_here.Set("accent_color=teal").Load).Problems.Select(problem => problem.Message));

        _here.Write("brand/custom.css", new string(' ', 1_100_000));
        Assert.Contains("custom.css is larger than 1 MB", Assert.Throws<VariableException>(_here.Load).Problems[1].Message);
    }

    [Fact]
    public async Task Files_are_read_as_editors_save_them_and_doctor_names_those_that_are_not()
    {
        _here.Write(".env", "PASSKEY_VARIABLE_ACCENT_COLOR=#0B7A55 # green\n");
        _here.Write("brand/logo.jpg", "");
        _here.Write("brand/.DS_Store", "");
        _here.Write("brand/logo.svg", """<!DOCTYPE svg [<!ENTITY ns "http://www.w3.org/2000/svg">]><svg xmlns="&ns;"/>""");
        _here.Write("brand/locales/fr.json", "");
        File.WriteAllText(_here["brand/locales/fr.json"], """{ "done": "Terminé" }""", Encoding.Unicode);

        var branding = _here.Load().CurrentValue.Branding;

        Assert.Equal(("#0b7a55", "image/svg+xml"), (branding.Accent.ToString(), branding.Logo?.MediaType));
        Assert.Equal("Terminé", Assert.Single(branding.Locales).Texts["done"]);
        Assert.Contains("logo.jpg is not used", Assert.Single(branding.Notices));
        Assert.Matches("warn  branding .*logo.jpg is not used", (await _here.RunAsync("doctor")).Output);
    }

    [Fact]
    public async Task A_file_that_breaks_while_the_server_runs_keeps_the_last_good_looks_and_holds_up_no_certificate()
    {
        _here.Write("brand/locales/fr.json", """{ "done": "Fini" }""");
        await _here.RunAsync("cert");
        var settings = _here.Load();
        var before = settings.CurrentValue;
        await _here.RunAsync("cert", "--force");
        _here.Write("brand/locales/fr.json", "{");

        Assert.Contains("fr.json", Assert.Single(settings.Reload().Problems).Message);
        Assert.Same(before.Branding, settings.CurrentValue.Branding);
        Assert.NotEqual(before.Hosting.Certificate!.Leaf.Thumbprint, settings.CurrentValue.Hosting.Certificate!.Leaf.Thumbprint);

        _here.Write("brand/locales/fr.json", """{ "done": "Terminé" }""");
        Assert.Equal(["branding files"], settings.Reload().Applied);
        Assert.Empty(settings.Reload().Applied);
    }

    public void Dispose() => _here.Dispose();
}
