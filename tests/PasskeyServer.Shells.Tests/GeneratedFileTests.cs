using System.Text.Json;
using PasskeyServer.Shells.Tests.Generated;

namespace PasskeyServer.Shells.Tests;

/// <summary>Fails when a file in bindings/ is stale. bindings/generate runs these tests to write the files instead.</summary>
[Trait("Speed", "Quick")]
public class GeneratedFileTests
{
    private static readonly JsonSerializerOptions s_indented = new() { WriteIndented = true, NewLine = "\n" };

    public static TheoryData<string> ScenarioNames => [.. Scenarios.All.Keys];

    [Fact]
    public void The_schema_is_that_of_the_CSharp_types() => Hold("bindings/bridge.schema.json", Schema());

    [Fact]
    public async Task The_TypeScript_Swift_and_Kotlin_types_are_those_of_the_CSharp_types()
    {
        Tools.NeedNodePackages();
        var folder = Scratch.Folder("types");
        await File.WriteAllTextAsync(Path.Combine(folder, "schema.json"), Schema());

        await Tools.RunAsync(folder, "node", Tools.InRepository("bindings/types.js"), "schema.json", ".");

        foreach (var name in new[] { "passkey-core.ts", "PasskeyCore.swift", "PasskeyCore.kt" })
        {
            Hold($"bindings/{name}", await File.ReadAllTextAsync(Path.Combine(folder, name)));
        }
    }

    [Theory]
    [MemberData(nameof(ScenarioNames))]
    public void The_core_itself_does_as_was_recorded(string scenario) => Hold(Scenarios.PathOf(scenario), Scenarios.All[scenario]().Text);

    private static string Schema() => $"{BridgeSchema.Export().ToJsonString(s_indented)}\n";

    private static void Hold(string path, string current)
    {
        var file = new FileInfo(Tools.InRepository(path));
        if (Environment.GetEnvironmentVariable("UPDATE_SNAPSHOTS") == "1")
        {
            file.Directory!.Create();
            File.WriteAllText(file.FullName, current);
        }

        Assert.True(File.ReadAllText(file.FullName) == current, $"{path} is stale. Run bindings/generate, and review what changes.");
    }
}
