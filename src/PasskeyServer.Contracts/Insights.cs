using System.Text.Json;

namespace PasskeyServer.Contracts;

/// <summary>The server in figures.</summary>
/// <param name="CountedAt">On a large server the counts are kept for a while, so this may lie some minutes back.</param>
/// <param name="Days">The last 30 days in UTC, oldest first, as far as the audit trail remembers them.</param>
/// <param name="Providers">Passkeys by provider, most first.</param>
/// <param name="CanMail">Whether the server can send an invitation by mail.</param>
public sealed record AdminOverview(
    DateTime CountedAt,
    UserCounts Users,
    IReadOnlyList<DayCounts> Days,
    IReadOnlyList<ProviderCount> Providers,
    int Groups,
    int Apps,
    bool CanMail);

/// <param name="AtRisk">Those of the active users who are <see cref="UserStates.AtRisk"/>.</param>
public sealed record UserCounts(int Total, int Invited, int Active, int Disabled, int AtRisk);

public sealed record DayCounts(DateOnly Date, long SignIns, long Refusals, int NewUsers);

/// <param name="Provider">Absent for the passkeys whose provider is unknown.</param>
public sealed record ProviderCount(int Passkeys, string? Provider = null);

/// <summary>The values of <see cref="User.State"/>, and two more that users can be listed by.</summary>
public static class UserStates
{
    /// <summary>Has no passkey yet.</summary>
    public const string Invited = "invited";
    public const string Active = "active";
    public const string Disabled = "disabled";

    /// <summary>Active, with one device-bound passkey and no way to recover the account.</summary>
    public const string AtRisk = "at_risk";
    public const string Admin = "admin";
}

/// <summary>Something that <c>doctor</c> would point out, in English.</summary>
/// <param name="Level"><c>warn</c> or <c>fail</c>.</param>
public sealed record AdminFinding(string Level, string Topic, string Message, string? Fix = null);

/// <summary>A variable as this instance uses it now.</summary>
/// <param name="Value">Empty if it is not set. A secret that is set is always the same mask.</param>
/// <param name="Source">Where the value came from, such as <c>default</c> or the name of a file.</param>
/// <param name="Live">Whether a change takes effect without a restart.</param>
public sealed record AdminSetting(string Name, string Value, string Source, bool Secret, bool Live);

/// <summary>What an app would be told about a user.</summary>
/// <param name="Admitted">False if the user is disabled or outside the app's groups, and so cannot sign in to it.</param>
/// <param name="Claims">With every scope granted.</param>
public sealed record ClaimsPreview(bool Admitted, IReadOnlyDictionary<string, JsonElement> Claims);

/// <summary>A request in an app's name that was refused. Repeats are merged into one.</summary>
/// <param name="Time">When it last happened.</param>
/// <param name="Endpoint">The route's path, such as <c>/oauth/token</c>.</param>
/// <param name="Error">The OAuth error code.</param>
/// <param name="Cause">In English. It may quote the request, which anyone can send.</param>
public sealed record AppRefusal(DateTime Time, string Endpoint, string Error, string Cause, long Count);
