namespace PasskeyServer.Variables.Providers;

internal sealed class EnvironmentProvider(IEnumerable<KeyValuePair<string, string>> environment) : PrefixedKeyProvider
{
    public override string Locate(string key) => $"{key} in the environment";

    protected override IEnumerable<KeyValuePair<string, string>> ReadEntries(ICollection<VariableProblem> problems) => environment;
}
