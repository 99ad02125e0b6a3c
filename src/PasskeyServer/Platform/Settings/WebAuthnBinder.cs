using System.Collections.Frozen;
using System.Security.Cryptography.X509Certificates;
using PasskeyServer.Variables;

namespace PasskeyServer.Platform.Settings;

internal static class WebAuthnBinder
{
    private const int OneDay = 24 * 60 * 60;

    /// <summary>
    /// Where <c>rp_id</c> or <c>public_url</c> is wrong it is left empty, so that checks that build on it can stand back.
    /// </summary>
    public static WebAuthnSettings Bind(Component webAuthn, Component attestation, SettingFiles files, ListenAddress listen)
    {
        var rpId = webAuthn.Read("rp_id", WebNames.Domain) ?? "";
        var publicUrl = BindPublicUrl(webAuthn, rpId, listen);
        return new WebAuthnSettings
        {
            RpId = rpId,
            RpName = webAuthn.Read("rp_name", Parse.Line) ?? "",
            PublicUrl = publicUrl,
            InternalUrl = webAuthn.ReadOptional("internal_url", WebNames.BackendOrigin),
            Origins = webAuthn.ReadList("origins", WebNames.Origin).Prepend(publicUrl).ToHashSet(),
            TopOrigins = webAuthn.ReadList("top_origins", WebNames.Origin).ToHashSet(),
            AppleApps = webAuthn.ReadList("apple_apps", MobileApps.Apple),
            AndroidApps = webAuthn.ReadList("android_apps", MobileApps.Android),
            UserVerificationRequired =
                webAuthn.Read("user_verification", text => Parse.Choice(text, "required", "preferred")) != "preferred",
            CounterPolicy = webAuthn.Read("counter_policy", Parse.Choice<CounterPolicy>),
            CeremonyTtl = webAuthn.Read("ceremony_ttl", text => Parse.Seconds(text, 1, OneDay)),
            Attestation = BindAttestation(attestation, files),
        };
    }

    private static string BindPublicUrl(Component webAuthn, string rpId, ListenAddress listen)
    {
        if (webAuthn["public_url"].Length == 0)
        {
            return rpId switch
            {
                "" => "",
                "localhost" => WebNames.Origin($"{listen.Scheme}://localhost:{listen.Port}"),
                _ => $"https://{rpId}",
            };
        }

        var publicUrl = webAuthn.Read("public_url", WebNames.Origin);
        if (publicUrl is null || rpId.Length == 0)
        {
            return publicUrl ?? "";
        }

        var host = WebNames.HostOf(publicUrl);
        if (!WebNames.IsWithin(host, rpId))
        {
            webAuthn.Report("rp_id", $"'{rpId}' does not fit public_url, {publicUrl}. Use {host}, or a parent domain of it.");
        }
        else if (host != rpId && rpId != "localhost" && PublicSuffixes.SiteOf(host) is var site && !WebNames.IsWithin(rpId, site))
        {
            // localhost is let through for tests with a software authenticator, which no browser judges.
            webAuthn.Report("rp_id", $"Browsers refuse '{rpId}' for a passkey on {host}, as they would refuse 'com'. Use {site}");
        }

        return publicUrl;
    }

    private static AttestationSettings BindAttestation(Component attestation, SettingFiles files)
    {
        var required = attestation.Read("policy", text => Parse.Choice(text, "none", "required")) == "required";
        if (required && attestation["roots"].Length == 0 && attestation["metadata"].Length == 0)
        {
            attestation.Report("policy", "With nothing to trust, every passkey would be refused. Set attestation_roots or fido_mds.");
        }

        if (!required && attestation["allow"].Length > 0)
        {
            attestation.Report("allow", "Without attestation, any authenticator can claim an allowed AAGUID. Set attestation to required.");
        }

        return new AttestationSettings(
            required,
            ReadCertificates(attestation, "roots", files),
            attestation.ReadOptional("metadata", text => ParseMetadata(text, files)),
            attestation.ReadList("allow", Parse.Aaguid).ToFrozenSet(),
            attestation.ReadList("deny", Parse.Aaguid).ToFrozenSet())
        {
            MetadataRoots = ReadCertificates(attestation, "metadata_roots", files),
        };
    }

    // A secret store holds the PEM text itself, where a file would hold its path.
    private static List<X509Certificate2> ReadCertificates(Component component, string setting, SettingFiles files) =>
        component[setting].Contains("-----BEGIN", StringComparison.Ordinal)
            ? [.. component.Read(setting, TlsCertificate.ParseCertificates) ?? []]
            : [.. component.ReadList(setting, path => TlsCertificate.ParseCertificates(files.ReadText(path))).SelectMany(file => file)];

    private static Uri ParseMetadata(string text, SettingFiles files)
    {
        if (Uri.TryCreate(text, UriKind.Absolute, out var url) && url.Scheme is "https" or "http")
        {
            return url;
        }

        return files.Exist(text)
            ? new Uri(files.FullPath(text))
            : throw new FormatException($"There is no file {files.FullPath(text)}. Give the BLOB's path, or its https:// address.");
    }
}
