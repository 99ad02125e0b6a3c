namespace PasskeyServer.Core.Tests.Runtime;

/// <summary>Runs any command that it is sent as an event, and shows the texts that it has received.</summary>
internal sealed class ScriptedApp : IApp<object, string, string>
{
    public string Initial => "";

    public static Command<object> Read(string key) => Effects.Read(key).Map<object>(value => value ?? "");

    public static EffectOutput Value(string value) => new EffectOutput.StoredValue(value);

    public (string Model, Command<object> Command) Update(object e, string model) =>
        e is Command<object> command ? (model, command) : (model + e, Command<object>.None);

    public string View(string model) => model;
}
