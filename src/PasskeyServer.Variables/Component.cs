namespace PasskeyServer.Variables;

/// <summary>One component's settings. What is wrong with them is collected, under the names of the variables behind them.</summary>
internal sealed class Component(
    string name, VariableSet variables, ICollection<VariableProblem> problems, ICollection<VariableProblem> notices)
{
    /// <summary>The setting's text. Only a secret keeps the spaces around it, since they may be part of it.</summary>
    public string this[string setting]
    {
        get
        {
            var template = TemplateOf(setting);
            var text = template.Render(variable => variables[variable].Text);
            return template.Names.Any(variable => variables.Manifest.Variables[variable].Secret) ? text : text.Trim();
        }
    }

    /// <summary>Parses a setting. A <see cref="FormatException"/> is reported, and gives the default value.</summary>
    public T? Read<T>(string setting, Func<string, T> parse) => TryParse(setting, this[setting], parse, out var value) ? value : default;

    public T? ReadOptional<T>(string setting, Func<string, T> parse) => this[setting].Length == 0 ? default : Read(setting, parse);

    /// <summary>Parses each item of a comma-separated setting, and reports each that is wrong.</summary>
    public List<T> ReadList<T>(string setting, Func<string, T> parse)
    {
        List<T> items = [];
        foreach (var text in this[setting].Split([',', '\n'], StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries))
        {
            if (TryParse(setting, text, parse, out var item))
            {
                items.Add(item);
            }
        }

        return items;
    }

    public void Report(string setting, string message) => problems.Add(About(setting, message));

    /// <summary>For what the operator should know, but stops nothing.</summary>
    public void Notice(string setting, string message) => notices.Add(About(setting, message));

    private VariableProblem About(string setting, string message) =>
        new(string.Join(", ", TemplateOf(setting).Names.Select(Describe).DefaultIfEmpty($"{name}.{setting}")), message);

    private string Describe(string variable) =>
        variables[variable].Source is not VariableValue.DefaultSource and var source ? $"{variable} ({source})" : variable;

    private bool TryParse<T>(string setting, string text, Func<string, T> parse, out T value)
    {
        try
        {
            value = parse(text);
            return true;
        }
        catch (FormatException fault)
        {
            Report(setting, fault.Message);
            value = default!;
            return false;
        }
    }

    private Template TemplateOf(string setting) => variables.Manifest.Components.GetValueOrDefault(name)?.GetValueOrDefault(setting)
        ?? throw new VariableException($"{name}.{setting}", "The manifest does not give this setting to this component.");
}
