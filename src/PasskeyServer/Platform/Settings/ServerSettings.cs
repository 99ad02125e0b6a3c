using System.Net;
using System.Security.Cryptography.X509Certificates;
using PasskeyServer.Variables;

namespace PasskeyServer.Platform.Settings;

/// <summary>Every setting, checked, as one immutable snapshot. Read it once per request, so that its parts agree.</summary>
/// <remarks>The parts that hold secrets are classes, not records, so that nothing prints them by accident.</remarks>
internal sealed record ServerSettings(
    WebAuthnSettings WebAuthn,
    StorageSettings Storage,
    SessionSettings Sessions,
    AccessSettings Access,
    MailSettings? Mail,
    HostingSettings Hosting,
    BrandingSettings Branding)
{
    public const string DefaultRealm = "default";

    /// <summary>What may not have been read as it was meant, but stops nothing.</summary>
    public IReadOnlyList<VariableProblem> Notices { get; init; } = [];

    /// <summary>None in the default realm. It is for what operators read: no decision about a request depends on it.</summary>
    public string? Realm { get; init; }

    /// <summary>For the log and the metrics. None while realms are off.</summary>
    public string? RealmLabel => Realm ?? (Hosting.RealmsDir is null ? null : DefaultRealm);
}

internal sealed record WebAuthnSettings
{
    public required string RpId { get; init; }

    public required string RpName { get; init; }

    /// <summary>An origin in the browser's spelling: lower case, with no default port and no trailing slash.</summary>
    public required string PublicUrl { get; init; }

    /// <summary>The origin at which backends reach the server, if they do not use <see cref="PublicUrl"/>.</summary>
    public string? InternalUrl { get; init; }

    /// <summary>The web origins that may run a ceremony, spelled like <see cref="PublicUrl"/> and including it.</summary>
    public required IReadOnlySet<string> Origins { get; init; }

    public required IReadOnlySet<string> TopOrigins { get; init; }

    public required IReadOnlyList<string> AppleApps { get; init; }

    public required IReadOnlyList<AndroidApp> AndroidApps { get; init; }

    public required bool UserVerificationRequired { get; init; }

    public required CounterPolicy CounterPolicy { get; init; }

    public required TimeSpan CeremonyTtl { get; init; }

    public required AttestationSettings Attestation { get; init; }
}

/// <param name="Fingerprint">The SHA-256 hash of the app's signing certificate.</param>
internal sealed record AndroidApp(string Package, byte[] Fingerprint);

internal enum CounterPolicy
{
    Auto,
    Refuse,
    Record,
}

/// <param name="Metadata">Where the FIDO metadata BLOB is: a file or a web address.</param>
internal sealed record AttestationSettings(
    bool Required,
    IReadOnlyList<X509Certificate2> Roots,
    Uri? Metadata,
    IReadOnlySet<Guid> AllowedAaguids,
    IReadOnlySet<Guid> DeniedAaguids)
{
    /// <summary>Who may sign the BLOB. None means the FIDO Alliance's root.</summary>
    public IReadOnlyList<X509Certificate2> MetadataRoots { get; init; } = [];
}

internal sealed class StorageSettings
{
    /// <summary>An absolute path.</summary>
    public required string DataDir { get; init; }

    /// <summary>An Npgsql connection string; none means SQLite in <see cref="DataDir"/>.</summary>
    public required string? PostgresConnection { get; init; }

    /// <summary>None means the key that is generated in <see cref="DataDir"/>.</summary>
    public required string? SecretKey { get; init; }

    public required string? PreviousSecretKey { get; init; }

    public required TimeSpan AuditRetention { get; init; }
}

internal sealed record SessionSettings(
    TimeSpan AccessTokenTtl,
    TimeSpan SessionTtl,
    TimeSpan ReauthWindow,
    string TokenAudience,
    string? CookieDomain);

internal sealed class AccessSettings
{
    public required RegistrationMode Registration { get; init; }

    public required EditableNames EditableNames { get; init; }

    public required IReadOnlyList<string> AdminApiKeys { get; init; }

    /// <summary>The private networks that a realm may make the server call.</summary>
    public IReadOnlyList<IPNetwork> OutboundAllow { get; init; } = [];

    /// <summary>Zero turns every rate limit off.</summary>
    public required int RateLimitPerMinute { get; init; }
}

internal enum EditableNames
{
    All,
    Display,
    None,
}

internal enum RegistrationMode
{
    Open,
    Email,
    Invite,
}

internal sealed class MailSettings
{
    /// <summary><c>smtp://</c> or <c>smtps://</c>, with the user and password, if any, percent-encoded.</summary>
    public required Uri SmtpUrl { get; init; }

    public required string From { get; init; }

    /// <summary>The host of <c>public_url</c>, by which the server introduces itself.</summary>
    public required string OwnHost { get; init; }
}
