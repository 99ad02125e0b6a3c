using System.Text.RegularExpressions;
using ArchUnitNET.Loader;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests;

/// <summary>Holds the host to the layers that docs/internals/architecture.md draws.</summary>
public sealed partial class ArchitectureTests
{
    private static readonly string[] s_layersFromTheTop = ["Program", "Commands", "Hosting", "Features", "Domain", "Platform"];
    private static readonly Lazy<Reference[]> s_references = new(() => [.. CompiledReferences().Union(WrittenReferences())]);

    [Fact]
    public void Every_file_is_in_a_layer_and_in_the_namespace_of_its_folder() => Assert.All(SourceFiles(), file =>
    {
        Assert.Contains(LayerOf(FolderOf(file.Namespace)), s_layersFromTheTop);
        Assert.Contains($"namespace {file.Namespace};", file.Text, StringComparison.Ordinal);
    });

    [Fact]
    public void No_reference_points_up() =>
        Assert.DoesNotContain(s_references.Value, reference => DepthOf(reference.To) < DepthOf(reference.From));

    [Fact]
    public void No_folder_is_in_a_cycle()
    {
        // Folders that refer to none of the rest are peeled off. What remains leads into a cycle.
        var rest = s_references.Value.ToList();
        Assert.Contains(new Reference("Features.Login", "Domain.Ceremonies"), rest);
        for (var before = 0; before != rest.Count;)
        {
            before = rest.Count;
            var referring = rest.Select(reference => reference.From).ToHashSet();
            rest.RemoveAll(reference => !referring.Contains(reference.To));
        }

        Assert.Empty(rest);
    }

    // crux-passkey's routes are a second spelling of other features' routes.
    [Fact]
    public void What_two_features_need_lies_below_them() => Assert.DoesNotContain(s_references.Value, reference =>
        LayerOf(reference.From) == "Features" && LayerOf(reference.To) == "Features" && reference.From != "Features.CruxRoutes");

    [Fact]
    public void One_folder_uses_OpenIddict() => Assert.Equal(
        ["Features.OpenId"],
        SourceFiles().Where(file => file.Text.Contains("OpenIddict.", StringComparison.Ordinal))
            .Select(file => FolderOf(file.Namespace)).Distinct());

    private static IEnumerable<Reference> CompiledReferences()
    {
        var host = new ArchLoader().LoadAssembly(typeof(Program).Assembly).Build().Types.Where(type => IsOurs(type.Namespace.FullName));
        var types = host.ToHashSet();
        return types.SelectMany(type => type.Dependencies.Where(dependency => types.Contains(dependency.Target))
            .SelectMany(dependency => Between(type.Namespace.FullName, dependency.Target.Namespace.FullName)));
    }

    // The compiler copies a constant's value, and leaves no trace of where it came from.
    private static IEnumerable<Reference> WrittenReferences()
    {
        var files = SourceFiles();
        var namespaces = files.Select(file => file.Namespace).ToHashSet();
        return files.SelectMany(file => Using().Matches(file.Text).Select(match => match.Groups[1].Value).Where(namespaces.Contains)
            .SelectMany(used => Between(file.Namespace, used)));
    }

    private static List<(string Namespace, string Text)> SourceFiles()
    {
        var source = Path.Combine(Repository.Root, "src");
        return
        [
            .. from path in Directory.EnumerateFiles(Path.Combine(source, "PasskeyServer"), "*.cs", SearchOption.AllDirectories)
               let folders = Path.GetRelativePath(source, Path.GetDirectoryName(path)!).Split(Path.DirectorySeparatorChar)
               where folders is not [_, "bin" or "obj", ..]
               select (string.Join('.', folders), File.ReadAllText(path)),
        ];
    }

    private static bool IsOurs(string name) => name.Split('.')[0] == "PasskeyServer";

    private static Reference[] Between(string from, string to) => FolderOf(from) == FolderOf(to) ? [] : [new(FolderOf(from), FolderOf(to))];

    // A folder's own subfolders, such as Commands/Doctor, count as part of it.
    private static string FolderOf(string name) => name.Split('.') switch
    {
        [_, ("Features" or "Domain" or "Platform") and var layer, var folder, ..] => $"{layer}.{folder}",
        [_, var layer, ..] => layer,
        _ => "Program",
    };

    private static string LayerOf(string folder) => folder.Split('.')[0];

    private static int DepthOf(string folder) => Array.IndexOf(s_layersFromTheTop, LayerOf(folder));

    [GeneratedRegex(@"^using ([\w.]+);", RegexOptions.Multiline)]
    private static partial Regex Using();

    private sealed record Reference(string From, string To);
}
