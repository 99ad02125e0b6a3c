using PasskeyServer.Contracts;
using PasskeyServer.Variables;

namespace PasskeyServer.Platform.Settings;

/// <summary>The variables as an operator may see them.</summary>
internal static class ShownVariables
{
    // The same for every secret, so that it does not show a length either.
    private const string Mask = "********";

    /// <param name="settings">What the variables came to, unless one of them is wrong.</param>
    public static AdminSetting[] Of(VariableSet variables, ServerSettings? settings) =>
        [.. variables.Manifest.Variables.Values.Select(variable => Show(variable, variables[variable.Name], settings))];

    private static AdminSetting Show(Variable variable, VariableValue value, ServerSettings? settings)
    {
        var shown = (variable, value.Text) switch
        {
            ({ Secret: true }, not "") => Mask,
            ({ Name: "listen" }, "") when settings is not null => settings.Hosting.Listen[0].ToString(),
            ({ Name: "public_url" }, "") when settings is not null => settings.WebAuthn.PublicUrl,
            ({ Name: "registration" }, "") when settings is not null => settings.Access.Registration.Name(),
            _ => value.Text,
        };
        return new AdminSetting(variable.Name, shown, value.Source, variable.Secret, variable.Live);
    }
}
