using PasskeyServer.Variables;

namespace PasskeyServer.Platform.Settings;

/// <summary>Makes settings of variables, checking all of them in one pass.</summary>
internal static class SettingsBinder
{
    /// <exception cref="VariableException">With every problem that was found.</exception>
    /// <param name="branding">Kept as it is, and not read again.</param>
    public static ServerSettings Bind(
        VariableSet variables, SettingFiles files, ServerSettings? running = null, BrandingSettings? branding = null)
    {
        List<VariableProblem> problems = [.. variables.Problems];
        List<VariableProblem> notices = [.. variables.Notices];
        Component Component(string name) => variables.Component(name, problems, notices);

        Component("deployment").ReadOptional("local", WebNames.Domain);
        Component("deployment").ReadOptional("remote", WebNames.Domain);
        var hosting = HostingBinder.Bind(Component("hosting"), files, running?.Hosting.Listen);
        var webAuthn = WebAuthnBinder.Bind(Component("webauthn"), Component("attestation"), files, hosting.Listen[0]);
        var settings = new ServerSettings(
            webAuthn,
            BindStorage(Component("storage"), files),
            BindSessions(Component("sessions"), webAuthn.PublicUrl),
            BindAccess(Component("access"), webAuthn.RpId, hasMail: Component("mail")["url"].Length > 0),
            MailBinder.Bind(Component("mail"), webAuthn.PublicUrl),
            hosting,
            branding ?? BrandingBinder.Bind(Component("branding"), files));

        VariableException.ThrowIfAny(problems);
        return settings with { Notices = notices };
    }

    private static StorageSettings BindStorage(Component storage, SettingFiles files)
    {
        if (storage["database_url"].Length > 0 && storage["secret_key"].Length == 0)
        {
            storage.Report(
                "secret_key",
                "PostgreSQL needs one that every instance shares. Set PASSKEY_VARIABLE_SECRET_KEY to the output of: openssl rand -hex 32");
        }

        var database = storage.ReadOptional("database_url", text => DatabaseUrl.Read(text, files));
        if (database?.Ignored is [_, ..] ignored)
        {
            storage.Notice("database_url", $"These parameters have no effect here: {string.Join(", ", ignored)}.");
        }

        return new StorageSettings
        {
            DataDir = storage.Read("data_dir", files.FullPath) ?? "",
            PostgresConnection = database?.ConnectionString,
            SecretKey = storage.ReadOptional("secret_key", Parse.Secret),
            PreviousSecretKey = storage.ReadOptional("previous_secret_key", Parse.Secret),
            AuditRetention = storage.Read("audit_retention", Parse.Seconds),
        };
    }

    private static SessionSettings BindSessions(Component sessions, string publicUrl)
    {
        var cookieDomain = sessions.ReadOptional("cookie_domain", text => WebNames.Domain(text.TrimStart('.')));
        if (cookieDomain is not null && publicUrl.Length > 0 && CookieFault(cookieDomain, WebNames.HostOf(publicUrl)) is { } fault)
        {
            sessions.Report("cookie_domain", fault);
        }

        return new SessionSettings(
            sessions.Read("access_token_ttl", Parse.Seconds),
            sessions.Read("session_ttl", Parse.Seconds),
            sessions.Read("reauth_window", Parse.Seconds),
            sessions.Read("audience", Audience) ?? "",
            cookieDomain);

        // Every access token holds it, and must stay short.
        static string Audience(string text) =>
            text.Length <= 255 ? Parse.Line(text) : throw new FormatException("An audience has at most 255 characters. Use a shorter one.");
    }

    private static string? CookieFault(string domain, string host)
    {
        if (!WebNames.IsWithin(host, domain))
        {
            return $"Browsers refuse a cookie for '{domain}' from {host}. Use {host}, or a parent domain of it.";
        }

        // From the host itself such a cookie is kept, but never reaches a subdomain. That will do only for the ports of localhost.
        var site = PublicSuffixes.SiteOf($"example.{host}");
        return WebNames.IsWithin(domain, site) || host == "localhost" ? null
            : $"Browsers share no cookie across '{domain}', as they share none across 'com'. Use a domain of your own below it, such as "
                + $"{site}, and put the server and your apps under that.";
    }

    private static AccessSettings BindAccess(Component access, string rpId, bool hasMail)
    {
        var registration = RegistrationModes.Read(access, rpId);
        if (registration == RegistrationMode.Email && !hasMail)
        {
            access.Report("registration", "Sign-up by e-mail needs outgoing mail. Set smtp_url and smtp_from, or use open or invite.");
        }

        return new AccessSettings
        {
            Registration = registration,
            EditableNames = access.Read("editable_names", Parse.Choice<EditableNames>),
            AdminApiKeys = access.ReadList("admin_api_key", Parse.Secret),
            OutboundAllow = access.ReadList("outbound_allow", Parse.Network),
            RateLimitPerMinute = access.Read("rate_limit_per_minute", Parse.Count),
        };
    }
}
