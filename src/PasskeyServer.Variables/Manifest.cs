using System.Text.Json;

namespace PasskeyServer.Variables;

/// <summary>Declares an application's variables, and the settings that each of its components makes of them.</summary>
internal sealed class Manifest
{
    private readonly OrderedDictionary<string, Variable> _variables = [];
    private readonly Dictionary<string, IReadOnlyDictionary<string, Template>> _components = [];
    private readonly List<VariableProblem> _problems = [];

    private Manifest()
    {
    }

    /// <summary>In the order of their declaration.</summary>
    public IReadOnlyDictionary<string, Variable> Variables => _variables;

    public IReadOnlyDictionary<string, IReadOnlyDictionary<string, Template>> Components => _components;

    /// <exception cref="VariableException">A declaration is wrong, a template names no variable, or defaults form a cycle.</exception>
    public static Manifest Parse(Stream json)
    {
        using var document = JsonDocument.Parse(json);
        var manifest = new Manifest();
        foreach (var variable in document.RootElement.GetProperty("variables").EnumerateObject())
        {
            manifest.Declare(variable.Name, variable.Value);
        }

        foreach (var component in document.RootElement.GetProperty("components").EnumerateObject())
        {
            manifest._components[component.Name] = component.Value.EnumerateObject()
                .ToDictionary(
                    setting => setting.Name, setting => manifest.ParseTemplate($"{component.Name}.{setting.Name}", setting.Value));
        }

        manifest.CheckReferences();
        VariableException.ThrowIfAny(manifest._problems);
        return manifest;
    }

    private void Declare(string name, JsonElement declaration)
    {
        bool Flag(string flag) => declaration.TryGetProperty(flag, out var value) && value.GetBoolean();

        var fallback = declaration.TryGetProperty("default", out var text) ? ParseTemplate(name, text) : null;
        var description = declaration.TryGetProperty("description", out var words) ? words.ToString() : "";
        if (!Variable.IsValidName(name))
        {
            _problems.Add(new(name, Variable.NameRule));
        }

        if (Flag("required") == fallback is not null)
        {
            _problems.Add(new(name, "Declare it either as required or with a default."));
        }

        _variables[name] = new Variable(name, fallback, Flag("secret"), Flag("live"), description);
    }

    private Template ParseTemplate(string subject, JsonElement text)
    {
        try
        {
            return Template.Parse(text.ToString());
        }
        catch (FormatException fault)
        {
            _problems.Add(new(subject, fault.Message));
            return Template.Parse("");
        }
    }

    private void CheckReferences()
    {
        foreach (var variable in _variables.Values)
        {
            CheckDeclared(variable.Name, variable.Default);
            if (FindCycle([variable.Name]) is { } cycle)
            {
                _problems.Add(
                    new(variable.Name, $"Its default depends on itself ({string.Join(" -> ", cycle)}). Give one of these plain text."));
            }

            if (!variable.Secret && References(variable.Name).FirstOrDefault(name => _variables[name].Secret) is { } secret)
            {
                _problems.Add(new(variable.Name, $"Its default would show the secret {secret}. Declare it as secret too."));
            }
        }

        foreach (var (component, settings) in _components)
        {
            foreach (var (setting, template) in settings)
            {
                CheckDeclared($"{component}.{setting}", template);
            }
        }
    }

    private void CheckDeclared(string subject, Template? template)
    {
        foreach (var name in template?.Names.Where(name => !_variables.ContainsKey(name)) ?? [])
        {
            _problems.Add(new(subject, $"It uses {name}, which is not declared.{Spelling.DidYouMean(name, _variables.Keys)}"));
        }
    }

    private IEnumerable<string> References(string name) => _variables[name].Default?.Names.Where(_variables.ContainsKey) ?? [];

    private string[]? FindCycle(string[] path) => References(path[^1])
        .Select(next => next == path[0] ? [.. path, next] : path.Contains(next) ? null : FindCycle([.. path, next]))
        .FirstOrDefault(cycle => cycle is not null);
}
