using System.Text.RegularExpressions;
using PasskeyServer.Platform.Settings;
using PasskeyServer.TestSupport;
using PasskeyServer.Variables;
using PasskeyServer.Variables.Providers;

namespace PasskeyServer.Tests.Platform.Settings;

/// <summary>Keeps what people read true to the manifest.</summary>
public sealed partial class ReferenceTests
{
    private static IEnumerable<Variable> Variables => VariableSources.Manifest.Variables.Values;

    [Fact]
    public void The_reference_page_has_a_row_for_each_variable()
    {
        var page = Read("docs/reference/configuration.md");
        var rows = page[page.IndexOf("## Reference", StringComparison.Ordinal)..].Split('\n')
            .Where(line => line.StartsWith("| `", StringComparison.Ordinal));

        Assert.Equal(Variables.Select(RowOf), rows);
    }

    [Fact]
    public void The_example_file_describes_each_variable()
    {
        var blocks =
            Read(".env.example").TrimEnd().Split("\n\n").Skip(1).Select(block => block.Replace("\n# ", " ", StringComparison.Ordinal));

        Assert.Equal(Variables.Select(BlockOf), blocks);
    }

    [Fact]
    public void The_example_file_changes_nothing_when_every_line_is_uncommented()
    {
        using var here = new Workplace();
        var sources = new VariableSources(here.Environment, here.Folder);
        var defaults = sources.Read();
        here.Write(".env", Read(".env.example").Replace("#PASSKEY_", "PASSKEY_", StringComparison.Ordinal));

        var example = sources.Read();

        Assert.Empty(example.Problems);
        Assert.Empty(example.ChangedSince(defaults));
        Assert.NotEqual(VariableValue.DefaultSource, example["rp_name"].Source);
    }

    [Fact]
    public void The_Kubernetes_manifests_set_valid_variables()
    {
        using var here = new Workplace();
        foreach (var entry in YamlVariable().Matches(Read("deploy/kubernetes.yaml")).Select(match => match.Groups))
        {
            here.Environment[entry[1].Value] = entry[2].Value;
        }

        var settings = here.Load().CurrentValue;

        Assert.Equal(("https://id.example.org", 9464), (settings.WebAuthn.PublicUrl, settings.Hosting.MetricsListen?.Port));
    }

    private static string Read(string path) => File.ReadAllText(Path.Combine(Repository.Root, path));

    private static string RowOf(Variable variable)
    {
        string?[] marks = [variable.Secret ? "secret" : null, variable.Live ? "live" : null];
        var fallback = variable.Default!.Text is { Length: > 0 } text ? $"`{text}`" : "";
        var description = variable.Description.Replace("<", "\\<", StringComparison.Ordinal);
        return $"| `{variable.Name}` | {fallback} | {string.Join(", ", marks.OfType<string>())} | {description} |";
    }

    // A template is not a value that people could write, so it is told in words.
    private static string BlockOf(Variable variable)
    {
        var key = PrefixedKeyProvider.KeyOf(variable.Name);
        var text = variable.Default!.Text;
        return variable.Default.Names.FirstOrDefault() is { } other
            ? $"# {variable.Description} Unset, it is {other}.\n#{key}="
            : $"# {variable.Description}\n#{key}={(text.Contains(' ', StringComparison.Ordinal) ? $"\"{text}\"" : text)}";
    }

    [GeneratedRegex(@"(PASSKEY_VARIABLE_\w+): (\S+)")]
    private static partial Regex YamlVariable();
}
