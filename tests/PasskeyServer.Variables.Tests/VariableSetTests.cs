namespace PasskeyServer.Variables.Tests;

public sealed class VariableSetTests
{
    [Fact]
    public void A_default_follows_the_variables_that_it_names()
    {
        var url = Sample.Read(("PASSKEY_VARIABLE_DOMAIN", "example.org"))["site_url"];

        Assert.Equal(("https://example.org/", "default"), (url.Text, url.Source));
    }

    [Fact]
    public void Our_prefix_wins_over_that_of_Spin()
    {
        var variables =
            Sample.Read(("PASSKEY_VARIABLE_DOMAIN", "ours"), ("SPIN_VARIABLE_DOMAIN", "spins"), ("SPIN_VARIABLE_GREETING", "Hi"));

        Assert.Equal(("ours", "PASSKEY_VARIABLE_DOMAIN in the environment"), (variables["domain"].Text, variables["domain"].Source));
        Assert.Equal("Hi", variables["greeting"].Text);
    }

    [Fact]
    public void The_first_provider_that_has_a_value_wins_and_an_empty_one_is_not_set()
    {
        var variables = Sample.Read(
            Sample.Environment(("SPIN_VARIABLE_DOMAIN", "high"), ("PASSKEY_VARIABLE_GREETING", "")),
            Sample.Environment(("PASSKEY_VARIABLE_DOMAIN", "low"), ("PASSKEY_VARIABLE_GREETING", "Hi")));

        Assert.Equal(("high", "Hi"), (variables["domain"].Text, variables["greeting"].Text));
    }

    [Theory]
    [InlineData("PASSKEY_VARIABLE_DOMIAN", "Did you mean PASSKEY_VARIABLE_DOMAIN?")]
    [InlineData("SPIN_VARIABLE_SITEURL", "Did you mean SPIN_VARIABLE_SITE_URL?")]
    [InlineData("PASSKEY_VARIABLE_COLOUR_SCHEME", "There is no variable colour_scheme.")]
    public void A_misspelt_name_is_a_problem(string key, string expected) =>
        Assert.Contains(expected, Assert.Single(Sample.Read((key, "x")).Problems).Message, StringComparison.Ordinal);

    [Fact]
    public void The_variables_of_a_Spin_application_are_left_alone() =>
        Assert.Empty(Sample.Read(("SPIN_VARIABLE_COLOUR_SCHEME", "dark"), ("PATH", "/bin")).Problems);

    [Fact]
    public void A_required_variable_says_how_to_set_it()
    {
        var manifest = Sample.Parse("""{ "variables": { "token": { "required": true } }, "components": {} }""");

        Assert.Equal(
            "token: It is required. Set PASSKEY_VARIABLE_TOKEN.", Assert.Single(VariableSet.Read(manifest, []).Problems).ToString());
        Assert.Empty(VariableSet.Read(manifest, [Sample.Environment(("SPIN_VARIABLE_TOKEN", "x"))]).Problems);
    }

    [Fact]
    public void Only_live_variables_are_applied_to_a_running_set()
    {
        var running = Sample.Read(("PASSKEY_VARIABLE_DOMAIN", "old.example"));
        var edited = Sample.Read(("PASSKEY_VARIABLE_DOMAIN", "new.example"), ("PASSKEY_VARIABLE_GREETING", "Hi"));

        Assert.Equal(["domain", "site_url", "greeting"], edited.ChangedSince(running).Select(variable => variable.Name));
        Assert.Equal(["greeting"], edited.AppliedTo(running).ChangedSince(running).Select(variable => variable.Name));
    }
}
