using System.Globalization;

namespace PasskeyServer.Variables.Tests;

public sealed class ComponentTests
{
    private readonly List<VariableProblem> _problems = [];

    [Fact]
    public void Settings_are_static_text_or_templates()
    {
        var web = Sample.Read(("PASSKEY_VARIABLE_GREETING", "Hi")).Component("web", _problems);

        Assert.Equal(("static", "Hi, localhost!", "https://localhost/"), (web["mode"], web["banner"], web["url"]));
    }

    [Fact]
    public void A_component_cannot_read_what_the_manifest_gives_to_another()
    {
        var web = Sample.Read(("PASSKEY_VARIABLE_DB_PASSWORD", "hunter2")).Component("web", _problems);

        Assert.Throws<VariableException>(() => web["password"]);
        Assert.Throws<VariableException>(() => web["db_password"]);
    }

    [Fact]
    public void A_value_cannot_reach_a_secret_through_braces_of_its_own()
    {
        var variables = Sample.Read(("PASSKEY_VARIABLE_DB_PASSWORD", "hunter2"), ("PASSKEY_VARIABLE_DOMAIN", "{{ db_password }}"));

        Assert.Equal("https://{{ db_password }}/", variables.Component("web", _problems)["url"]);
    }

    [Fact]
    public void Only_a_secret_keeps_the_spaces_around_it()
    {
        var variables = Sample.Read(("PASSKEY_VARIABLE_DB_PASSWORD", " a "), ("PASSKEY_VARIABLE_SITE_URL", " b "));

        Assert.Equal((" a ", "b"), (variables.Component("store", _problems)["password"], variables.Component("web", _problems)["url"]));
    }

    [Fact]
    public void Each_wrong_item_of_a_list_is_reported_under_its_variable_and_source()
    {
        var web = Sample.Read(("SPIN_VARIABLE_SITE_URL", "1, two,,3\nfour")).Component("web", _problems);

        Assert.Equal([1, 3], web.ReadList("url", text => int.Parse(text, CultureInfo.InvariantCulture)));
        Assert.Equal(2, _problems.Count);
        Assert.All(_problems, problem => Assert.Equal("site_url (SPIN_VARIABLE_SITE_URL in the environment)", problem.Subject));
    }
}
