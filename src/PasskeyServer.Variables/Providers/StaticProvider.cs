namespace PasskeyServer.Variables.Providers;

/// <summary>Spin's <c>static</c> provider: values that stand in the runtime configuration itself.</summary>
internal sealed class StaticProvider(string subject, IDictionary<string, object> values, bool isGuessed) : VariableProvider
{
    public static StaticProvider From(ProviderTable table, bool isGuessed)
    {
        table.AllowOnly("values");
        var values = table.Table("values");
        table.ThrowIfWrong();
        return new StaticProvider(table.Subject, values, isGuessed);
    }

    public override string SourceOf(string name) => $"{name} in {subject}";

    public override bool IsGuessed(string name) => isGuessed;

    protected override void Read(Manifest manifest, IReadOnlyList<string> wanted)
    {
        List<VariableProblem> problems = [];
        foreach (var (name, value) in values)
        {
            if (!manifest.Variables.ContainsKey(name))
            {
                // A name that is like none of ours may belong to a Spin application.
                if (Spelling.Nearest(name.ToLowerInvariant(), manifest.Variables.Keys, mostEdits: 2) is { } nearest)
                {
                    problems.Add(new(subject, $"There is no variable {name}. Did you mean {nearest}?"));
                }
            }
            else if (value is string text)
            {
                Set(name, text);
            }
            else
            {
                problems.Add(new(subject, $"{name} must be text. Put it in quotes."));
            }
        }

        VariableException.ThrowIfAny(problems);
    }
}
