namespace PasskeyServer.Variables.Providers;

/// <summary>One provider's table in a runtime configuration file. No problem quotes a value: it may be a credential.</summary>
internal sealed class ProviderTable(string subject, IDictionary<string, object> values)
{
    private readonly List<VariableProblem> _problems = [];

    public string Subject => subject;

    public void AllowOnly(params string[] keys)
    {
        foreach (var key in values.Keys.Except([.. keys, "type"]))
        {
            Report($"There is no key {key}.{Spelling.DidYouMean(key, keys)} The keys are {string.Join(", ", keys)}.");
        }
    }

    public bool Has(string key) => values.ContainsKey(key);

    public IDictionary<string, object> Table(string key)
    {
        if (values.TryGetValue(key, out var value) && value is IDictionary<string, object> table)
        {
            return table;
        }

        Report($"It needs {key}. Add the line: {key} = {{ name = \"…\" }}");
        return new Dictionary<string, object>();
    }

    public string? Optional(string key)
    {
        if (values.TryGetValue(key, out var value) && value is not string)
        {
            Report($"{key} must be text. Put it in quotes.");
        }

        return (value as string)?.Trim() is { Length: > 0 } text ? text : null;
    }

    public string Required(string key)
    {
        var text = Optional(key);
        if (text is null && (!values.TryGetValue(key, out var value) || value is string))
        {
            Report($"It needs {key}. Add the line: {key} = \"…\"");
        }

        return text ?? "";
    }

    public Uri? Url(string key, params string[] schemes)
    {
        var text = Required(key);
        if (Uri.TryCreate(text, UriKind.Absolute, out var url) && schemes.Contains(url.Scheme))
        {
            return url;
        }

        if (text.Length > 0)
        {
            Report($"{key} is not an address. Start it with {string.Join(" or ", schemes.Select(scheme => $"{scheme}://"))}");
        }

        return null;
    }

    public void Report(string message) => _problems.Add(new VariableProblem(subject, message));

    public void ThrowIfWrong() => VariableException.ThrowIfAny(_problems);
}
