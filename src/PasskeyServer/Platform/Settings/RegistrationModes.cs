using PasskeyServer.Variables;

namespace PasskeyServer.Platform.Settings;

/// <summary>The default of <c>registration</c>, and how each mode is told to the operator.</summary>
internal static class RegistrationModes
{
    /// <summary>Unless it is set, sign-up is open only in development. A wrong value is reported, and counts as closed.</summary>
    public static RegistrationMode Read(Component access, string rpId) => access["registration"] is ""
        ? WebNames.IsLocalhost(rpId) ? RegistrationMode.Open : RegistrationMode.Invite
        : access.Read<RegistrationMode?>("registration", text => Parse.Choice<RegistrationMode>(text)) ?? RegistrationMode.Invite;

    /// <summary>For variables that need not all be right.</summary>
    public static RegistrationMode Read(VariableSet variables) =>
        Read(variables.Component("access", []), variables.Component("webauthn", []).Read("rp_id", WebNames.Domain) ?? "");

    /// <summary>As the variable spells it.</summary>
    public static string Name(this RegistrationMode mode) => mode.ToString().ToLowerInvariant();

    public static string Describe(this RegistrationMode mode) => mode switch
    {
        RegistrationMode.Open => "Anyone may register (registration=open).",
        RegistrationMode.Email => "Anyone who proves an e-mail address may register (registration=email).",
        _ => "New accounts need an invitation (registration=invite).",
    };
}
