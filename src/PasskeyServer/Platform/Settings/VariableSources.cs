using PasskeyServer.Variables;
using PasskeyServer.Variables.Providers;

namespace PasskeyServer.Platform.Settings;

/// <summary>The places that this server reads its variables from, highest first.</summary>
internal sealed class VariableSources
{
    public const string SecretsDirKey = "PASSKEY_SECRETS_DIR";
    public const string RuntimeConfigFileKey = "PASSKEY_RUNTIME_CONFIG_FILE";
    public const string DefaultSecretsDir = "/run/secrets";

    private readonly VariableProvider[] _local;
    private readonly RuntimeConfigFile? _runtimeConfig;

    /// <param name="secretsDir">From the command line. None means the one that the environment names, if it does.</param>
    /// <param name="runtimeConfigFile">Likewise.</param>
    public VariableSources(
        IReadOnlyDictionary<string, string> environment,
        string currentDirectory,
        string? secretsDir = null,
        string? runtimeConfigFile = null)
    {
        string? Locate(string? option, string key) =>
            (option ?? environment.GetValueOrDefault(key)) is { Length: > 0 } path ? Path.GetFullPath(path, currentDirectory) : null;

        (Environment, CurrentDirectory) = (environment, currentDirectory);
        DotEnv = new DotEnvProvider(Path.Combine(currentDirectory, ".env"));
        var secrets = Locate(secretsDir, SecretsDirKey);
        _local = [new EnvironmentProvider(environment), DotEnv, new SecretFilesProvider(secrets ?? DefaultSecretsDir, secrets is not null)];
        _runtimeConfig = Locate(runtimeConfigFile, RuntimeConfigFileKey) is { } file
            ? new RuntimeConfigFile(file) { Environment = environment, CurrentDirectory = currentDirectory }
            : null;
    }

    private VariableSources(string currentDirectory, string realm, string file, Func<VariableSet> server, ListenAddress listening)
    {
        (Environment, CurrentDirectory, Realm) = (new Dictionary<string, string>(), currentDirectory, realm);
        DotEnv = new DotEnvProvider(file);
        _local = [DotEnv, new RealmInheritance(realm, DotEnv, server, listening)];
    }

    public static Manifest Manifest { get; } = ReadManifest();

    public IReadOnlyDictionary<string, string> Environment { get; }

    public string CurrentDirectory { get; }

    public DotEnvProvider DotEnv { get; }

    /// <summary>None for the server's own variables.</summary>
    public string? Realm { get; }

    /// <summary>Its file and what it inherits. The environment, the secret files and the secret stores are the server's alone.</summary>
    public VariableSources ForRealm(string name, string file, LiveSettings server) =>
        new(CurrentDirectory, name, file, () => server.Variables, server.CurrentValue.Hosting.Listen[0]);

    /// <summary>Likewise, where the server's own variables need not all be right.</summary>
    public VariableSources ForRealm(string name, string file, VariableSet server) => new(
        CurrentDirectory, name, file, () => server, HostingBinder.BindListen(server.Component("hosting", []), new(CurrentDirectory))[0]);

    public VariableSet Read() => VariableSet.Read(Manifest, [.. _local, .. _runtimeConfig?.Providers() ?? []]);

    /// <summary>Without the secret stores, and so without the network.</summary>
    public VariableSet ReadLocal() => VariableSet.Read(Manifest, _local);

    private static Manifest ReadManifest()
    {
        using var json = typeof(VariableSources).Assembly.GetManifestResourceStream("appsettings.json")!;
        return Manifest.Parse(json);
    }
}
