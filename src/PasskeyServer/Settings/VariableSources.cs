using PasskeyServer.Variables;
using PasskeyServer.Variables.Providers;

namespace PasskeyServer.Settings;

/// <summary>The places that this server reads its variables from, highest first.</summary>
internal sealed class VariableSources(IReadOnlyDictionary<string, string> environment, string currentDirectory)
{
    public static Manifest Manifest { get; } = ReadManifest();

    public IReadOnlyDictionary<string, string> Environment => environment;

    public string CurrentDirectory => currentDirectory;

    public VariableSet Read() => VariableSet.Read(Manifest, [new EnvironmentProvider(() => environment)]);

    private static Manifest ReadManifest()
    {
        using var json = typeof(VariableSources).Assembly.GetManifestResourceStream("appsettings.json")!;
        return Manifest.Parse(json);
    }
}
