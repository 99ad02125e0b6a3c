using Tomlyn;
using Tomlyn.Model;

namespace PasskeyServer.Variables.Providers;

/// <summary>Spin's runtime configuration: a TOML file that lists further providers, highest first.</summary>
/// <param name="azureTransport">Replaces the HTTP stack under Azure's libraries.</param>
internal sealed class RuntimeConfigFile(string path, HttpMessageHandler? azureTransport = null)
{
    private const string TableName = "config_provider";

    private string? _text;
    private IReadOnlyList<VariableProvider> _providers = [];

    /// <summary>Reads the file again, so that a new token counts. While it is unchanged, the providers keep their connections.</summary>
    public IReadOnlyList<VariableProvider> Providers()
    {
        try
        {
            var text = TextFile.Read(path);
            if (text != _text)
            {
                _providers = [.. Tables(text).Select((table, index) => Create(new ProviderTable($"{path}, provider {index + 1}", table)))];
                _text = text;
            }

            return _providers;
        }
        catch (VariableException fault)
        {
            return [new Broken(fault)];
        }
    }

    // Other tables are left alone: the file may also configure a Spin application.
    private TomlTableArray Tables(string text)
    {
        try
        {
            var document = TomlSerializer.Deserialize<TomlTable>(text)!;
            return document.TryGetValue(TableName, out var listed) && listed is TomlTableArray tables
                ? tables
                : throw new VariableException(path, $"It lists no provider. Start each with the line [[{TableName}]].");
        }
        catch (TomlException fault)
        {
            // The parser's message quotes the text, which may be a token.
            throw new VariableException($"{path}, line {fault.Line}", "It is not valid TOML. Write each key once, as name = \"value\".");
        }
    }

    private VariableProvider Create(ProviderTable table)
    {
        try
        {
            return table.Optional("type") switch
            {
                "vault" => VaultProvider.From(table),
                "azure_key_vault" => AzureKeyVaultProvider.From(table, azureTransport),
                _ => throw new VariableException(table.Subject, "Its type must be \"vault\" or \"azure_key_vault\"."),
            };
        }
        catch (VariableException fault)
        {
            return new Broken(fault);
        }
    }

    /// <summary>Stands in for a provider that cannot be made, so that its problems are reported with all the others.</summary>
    private sealed class Broken(VariableException fault) : VariableProvider
    {
        public override string SourceOf(string name) => throw fault;

        protected override void Read(Manifest manifest, IReadOnlyList<string> wanted) => throw fault;
    }
}
