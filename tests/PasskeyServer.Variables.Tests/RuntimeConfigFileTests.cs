using PasskeyServer.Variables.Providers;

namespace PasskeyServer.Variables.Tests;

public sealed class RuntimeConfigFileTests : IDisposable
{
    private const string Vault = "[[config_provider]]\ntype = 'vault'\n";
    private const string Azure = "[[config_provider]]\ntype = 'azure_key_vault'\n";

    private readonly TempFolder _folder = new();

    [Theory]
    [InlineData("", "It lists no provider")]
    [InlineData("[config_provider]\ntype = 'vault'", "Start each with the line [[config_provider]]")]
    [InlineData("[[variable_providers]]\ntype = 'vault'", "Did you mean variables_provider?")]
    [InlineData("type = 'vault'\ntoken = 'hunter2'", "A provider stands outside the list")]
    [InlineData("[[providers]]\ntype = 'vault'", "A provider stands outside the list")]
    [InlineData("[[variables.source]]\ntype = 'static'\n[[variables_provider]]\ntype = 'env'", "A provider stands outside the list")]
    [InlineData("[[variables_provider]]\ntype = 'static'", "It needs values")]
    [InlineData("[[variables_provider]]\ntype = 'static'\nvalues.db_pasword = 'hunter2'", "Did you mean db_password?")]
    [InlineData("[[variables_provider]]\ntype = 'static'\nvalues.greeting = 12", "greeting must be text")]
    [InlineData("[[variables_provider]]\ntype = 'env'\ndotenv = '.env'", "There is no key dotenv")]
    [InlineData(Vault + "token = hunter2", "runtime.toml, line 3: It is not valid TOML")]
    [InlineData("[[config_provider]]\ntype = 'aws'", "provider 1: Its type must be")]
    [InlineData(Vault + "tokn = 'hunter2'", "There is no key tokn. Did you mean token?")]
    [InlineData(Vault + "token = 'hunter2'", "It needs mount.")]
    [InlineData(Vault + "token = 12", "token must be text")]
    [InlineData(Vault + "url = 'localhost:8200'", "url is not an address")]
    [InlineData(Azure + "vault_url = 'http://localhost'", "vault_url is not an address. Start it with https://")]
    [InlineData(Azure + "vault_url = 'https://localhost'", "It needs client_secret.")]
    [InlineData(Azure + "tenant_id = '<hunter2>'", "tenant_id is not a tenant's id")]
    [InlineData(Azure + "authority_host = 'Azure'", "one of AzurePublicCloud")]
    [InlineData(Vault + Azure, "provider 2: It needs vault_url.")]
    public void A_mistake_is_named_with_its_mend_and_no_value(string toml, string expected)
    {
        var problems = string.Join('\n', Sample.Read([.. new RuntimeConfigFile(_folder.Write("runtime.toml", toml)).Providers()]).Problems);

        Assert.Contains(expected, problems, StringComparison.Ordinal);
        Assert.DoesNotContain("hunter2", problems, StringComparison.Ordinal);
    }

    [Fact]
    public void A_missing_file_is_a_problem() => Assert.Equal(
        "There is no such file. Check the path.",
        Assert.Single(Sample.Read([.. new RuntimeConfigFile(_folder["absent.toml"]).Providers()]).Problems).Message);

    [Fact]
    public void A_file_that_lists_no_provider_gets_a_notice() => Assert.Contains(
        "It lists no provider",
        Assert.Single(Sample.Read([.. new RuntimeConfigFile(_folder.Write("runtime.toml", "[vault]")).Providers()]).Notices).Message,
        StringComparison.Ordinal);

    [Fact]
    public void The_tables_of_a_Spin_application_are_left_alone()
    {
        var path = _folder.Write("runtime.toml", $"""
            [key_value_store.default]
            type = "spin"

            {Azure}vault_url = "https://localhost"
            client_id = "a"
            client_secret = "b"
            tenant_id = "c"
            authority_host = "AzureChina"
            """);

        Assert.IsType<AzureKeyVaultProvider>(Assert.Single(new RuntimeConfigFile(path).Providers()));
    }

    [Theory]
    [InlineData("[[variables_provider]]\ntype = 'static'\n[variables_provider.values]\ngreeting = 'Hi'", "Hi")]
    [InlineData("config_provider = [{ type = 'static', values = { greeting = 'Hi' } }]", "Hi")]
    [InlineData("[[variables_provider]]\ntype = 'env'\n[[config_provider]]\ntype = 'static'\nvalues.greeting = 'Hi'", "Hi")]
    [InlineData("[key_value_store.default]\ntype = 'spin'", "Hello")]
    public void What_Spin_reads_is_read(string toml, string greeting)
    {
        var variables = Sample.Read([.. new RuntimeConfigFile(_folder.Write("runtime.toml", toml)).Providers()]);

        Assert.Empty(variables.Problems);
        Assert.Equal(greeting, variables["greeting"].Text);
    }

    public void Dispose() => _folder.Dispose();
}
