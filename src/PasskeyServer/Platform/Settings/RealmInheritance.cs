using PasskeyServer.Variables;
using PasskeyServer.Variables.Providers;

namespace PasskeyServer.Platform.Settings;

/// <summary>The little that a realm takes from the server's own variables. It is asked after the realm's file, which it checks.</summary>
internal sealed class RealmInheritance(string realm, DotEnvProvider file, Func<VariableSet> server, ListenAddress listening)
    : VariableProvider
{
    /// <summary>Unless the realm's file sets them.</summary>
    public static readonly string[] Inherited =
        ["smtp_url", "smtp_from", "tls_cert", "tls_key", "rate_limit_per_minute", "outbound_allow"];

    /// <summary>The same in every realm.</summary>
    public static readonly string[] ProcessWide = ["listen", "trusted_proxies", "metrics_listen", "log_level", "provider_refresh"];

    /// <summary>Neither handed down as they are, nor a realm's to set.</summary>
    public static readonly string[] ServerOnly = ["realms_dir", "data_dir", "domain_local", "domain_remote"];

    public override string SourceOf(string name) => "the server's own variables";

    protected override void Read(Manifest manifest, IReadOnlyList<string> wanted)
    {
        var above = server();
        foreach (var name in Inherited.Concat(ProcessWide))
        {
            Set(name, above[name].Text);
        }

        // Left empty, it would follow from whether the realm's certificate exists, and not the server's.
        if (string.IsNullOrWhiteSpace(above["listen"].Text))
        {
            Set("listen", listening.ToString());
        }

        // Anyone who reaches the server can send a Host under .localhost, so a server that is not open has no realm open by default.
        if (RegistrationModes.Read(above) != RegistrationMode.Open)
        {
            Set("registration", RegistrationMode.Invite.Name());
        }

        Set("data_dir", Path.Combine(above["data_dir"].Text.Trim(), "realms", realm));
        VariableException.ThrowIfAny([.. above.Problems, .. ProblemsOfFile(manifest)]);
    }

    private IEnumerable<VariableProblem> ProblemsOfFile(Manifest manifest)
    {
        foreach (var name in ProcessWide.Concat(ServerOnly).Where(name => file.TryGet(name, out _)))
        {
            yield return new(file.SourceOf(name), $"{name} belongs to the whole server, so a realm cannot set it. Remove the line.");
        }

        // No other program shares this file, and to pass over REGISTRATION=invite could leave the realm open to all.
        foreach (var key in file.Keys.Where(key => PrefixedKeyProvider.PrefixOf(key) is null))
        {
            var name = key.ToLowerInvariant().Replace("passkey_", "", StringComparison.Ordinal);
            yield return new(file.Locate(key), manifest.Variables.ContainsKey(name)
                ? $"It lacks the prefix. Write {PrefixedKeyProvider.KeyOf(name)}."
                : $"A realm's file takes only variables that begin with {PrefixedKeyProvider.Prefix}.");
        }

        if (!file.TryGet("rp_id", out _))
        {
            yield return new("rp_id", $"The realm {realm} needs a domain. Set {PrefixedKeyProvider.KeyOf("rp_id")} in its file.");
        }
    }
}
