using Tomlyn;
using Tomlyn.Model;

namespace PasskeyServer.Variables.Providers;

/// <summary>Spin's runtime configuration: a TOML file that lists further providers, highest first.</summary>
/// <param name="azureTransport">Replaces the HTTP stack under Azure's libraries.</param>
internal sealed class RuntimeConfigFile(string path, HttpMessageHandler? azureTransport = null)
{
    // Spin's name for the list, and its earlier one.
    private static readonly string[] s_listNames = ["variables_provider", "config_provider"];

    private string? _text;
    private IReadOnlyList<VariableProvider> _providers = [];

    /// <summary>For <c>env</c> providers.</summary>
    public IReadOnlyDictionary<string, string> Environment { get; init; } = new Dictionary<string, string>();

    /// <summary>Where a relative <c>dotenv_path</c> starts.</summary>
    public string CurrentDirectory { get; init; } = "";

    /// <summary>Reads the file again, so that a new token counts. While it is unchanged, the providers keep their connections.</summary>
    public IReadOnlyList<VariableProvider> Providers()
    {
        try
        {
            var text = TextFile.Read(path, out var isGuessed);
            if (text != _text)
            {
                _providers =
                [
                    .. Tables(text).Select((table, index) => Create(new($"{path}, provider {index + 1}", table), isGuessed))
                        .DefaultIfEmpty(new Absent(NoProvider(s_listNames[0]))),
                ];
                _text = text;
            }

            return _providers;
        }
        catch (VariableException fault)
        {
            return [new Broken(fault)];
        }
    }

    private static bool NamesProvider(KeyValuePair<string, object> entry) => entry.Value switch
    {
        "vault" or "azure_key_vault" or "env" or "static" => entry.Key == "type",
        TomlTable table => table.Any(NamesProvider),
        IEnumerable<object> items => items.OfType<TomlTable>().Any(table => table.Any(NamesProvider)),
        _ => false,
    };

    // Other tables are left alone: the file may also configure a Spin application.
    private List<TomlTable> Tables(string text)
    {
        try
        {
            var document = TomlSerializer.Deserialize<TomlTable>(text)!;
            if (document.Keys.Except(s_listNames).FirstOrDefault(key => Spelling.Nearest(key, s_listNames) is not null) is { } slip)
            {
                throw new VariableException(path, $"There is no table {slip}.{Spelling.DidYouMean(slip, s_listNames)}");
            }

            // Passing over one would leave its variables at their defaults, and registration open.
            if (document.Any(entry => !s_listNames.Contains(entry.Key) && NamesProvider(entry)))
            {
                throw new VariableException(path, $"A provider stands outside the list. Start each with the line [[{s_listNames[0]}]].");
            }

            // An empty file is one that is being written, or whose template failed.
            return document.Count > 0
                ? [.. s_listNames.Where(document.ContainsKey).SelectMany(name => Tables(name, document[name]))]
                : throw NoProvider(s_listNames[0]);
        }
        catch (TomlException fault)
        {
            // The parser's message quotes the text, which may be a token.
            throw new VariableException($"{path}, line {fault.Line}", "It is not valid TOML. Write each key once, as name = \"value\".");
        }
    }

    private IEnumerable<TomlTable> Tables(string name, object listed) => listed switch
    {
        TomlTableArray tables => tables,
        TomlArray inline when inline.All(item => item is TomlTable) => inline.OfType<TomlTable>(),
        _ => throw NoProvider(name),
    };

    private VariableException NoProvider(string name) => new(path, $"It lists no provider. Start each with the line [[{name}]].");

    private VariableProvider Create(ProviderTable table, bool isGuessed)
    {
        try
        {
            return table.Optional("type") switch
            {
                "vault" => VaultProvider.From(table),
                "azure_key_vault" => AzureKeyVaultProvider.From(table, azureTransport),
                "env" => ListedEnvironmentProvider.From(table, Environment, CurrentDirectory),
                "static" => StaticProvider.From(table, isGuessed),
                _ => throw new VariableException(table.Subject, "Its type must be vault, azure_key_vault, env or static, in quotes."),
            };
        }
        catch (VariableException fault)
        {
            return new Broken(fault);
        }
    }

    /// <summary>Stands in for a list with nothing in it, which Spin allows, so that the operator hears of it.</summary>
    private sealed class Absent(VariableException notice) : VariableProvider
    {
        public override string SourceOf(string name) => throw notice;

        protected override void Read(Manifest manifest, IReadOnlyList<string> wanted) => Notices.AddRange(notice.Problems);
    }

    /// <summary>Stands in for a provider that cannot be made, so that its problems are reported with all the others.</summary>
    private sealed class Broken(VariableException fault) : VariableProvider
    {
        public override string SourceOf(string name) => throw fault;

        protected override void Read(Manifest manifest, IReadOnlyList<string> wanted) => throw fault;
    }
}
