using System.Text.Json;

namespace PasskeyServer.Contracts;

/// <param name="ExternalId">The user's id in the app or server that they came from.</param>
/// <param name="Email">Present only once verified.</param>
/// <param name="Disabled">Present only on the admin routes.</param>
public sealed record User(
    string Id,
    string Username,
    string DisplayName,
    DateTime CreatedAt,
    string? ExternalId = null,
    string? Email = null,
    bool? Disabled = null)
{
    /// <summary>Sorted, and absent for a user in none.</summary>
    public IReadOnlyList<string>? Groups { get; init; }

    /// <summary>The user's own further claims for apps. Present only on the admin routes.</summary>
    public IReadOnlyDictionary<string, JsonElement>? Claims { get; init; }

    /// <summary><c>invited</c>, <c>active</c> or <c>disabled</c>. Present only on the admin routes.</summary>
    public string? State { get; init; }

    /// <summary>True for a user who is <see cref="UserStates.AtRisk"/>. Present only on the admin routes.</summary>
    public bool? AtRisk { get; init; }

    /// <summary>Present only on the admin routes.</summary>
    public int? PasskeyCount { get; init; }

    /// <summary>When a passkey was last used or registered. Present only on the admin routes.</summary>
    public DateTime? LastSignInAt { get; init; }

    /// <summary>Whether the user may open the console. Always present on the admin routes; elsewhere only when true.</summary>
    public bool? Admin { get; init; }
}

/// <param name="Id">The credential id.</param>
/// <param name="Aaguid">The authenticator's model; all zeros when unknown.</param>
/// <param name="BackupEligible">True for a synced passkey, false for a device-bound one.</param>
/// <param name="Attested">Whether the model was proved by an attestation that chains to a trusted root.</param>
public sealed record Passkey(
    string Id,
    string Name,
    string Aaguid,
    IReadOnlyList<string> Transports,
    bool BackupEligible,
    bool BackedUp,
    bool Attested,
    DateTime CreatedAt,
    string? Provider = null,
    DateTime? LastUsedAt = null)
{
    /// <summary>True in a user's own list for the passkey that opened the session which asks; otherwise absent.</summary>
    public bool? Current { get; init; }
}

/// <summary>What a page needs to know of the server before anyone signs in.</summary>
/// <param name="Registration"><c>open</c>, <c>email</c> or <c>invite</c>.</param>
/// <param name="Mail">Whether the server can send mail.</param>
public sealed record ServerInfo(string RpId, string RpName, string PublicUrl, string Registration, bool Mail)
{
    /// <summary><c>display</c> or <c>none</c>. Absent where users may change both their names.</summary>
    public string? EditableNames { get; init; }
}

/// <summary>Names a session by its refresh token; empty where the cookie or an access token names it.</summary>
public sealed record SessionRequest(string? RefreshToken = null);

/// <param name="ExpiresIn">The access token's lifetime in seconds.</param>
public sealed record Tokens(string AccessToken, int ExpiresIn, string? RefreshToken = null);
