using System.Text.Json;

namespace PasskeyServer.Contracts;

/// <param name="ExternalId">Your own id for the user. When given, the user is found by it alone.</param>
/// <param name="Email">Counts as verified.</param>
/// <param name="Ttl">The token's lifetime in seconds.</param>
public sealed record AdminEnrollmentRequest(
    string Username,
    string? ExternalId = null,
    string? DisplayName = null,
    string? Email = null,
    int? Ttl = null)
{
    /// <summary>Says that the account which has this name is the one meant, even though its holder may have picked the name.</summary>
    public bool? Existing { get; init; }

    /// <summary>Also mail the link to the user's address.</summary>
    public bool? SendMail { get; init; }

    /// <summary>Groups to put the user into. They must exist.</summary>
    public IReadOnlyList<string>? Groups { get; init; }

    /// <summary>True makes the user an admin. False changes nothing.</summary>
    public bool? Admin { get; init; }
}

/// <param name="Created">True for a new account; false when the token adds a passkey to an existing one.</param>
public sealed record AdminEnrollment(string EnrollmentToken, string Url, DateTime ExpiresAt, User User, bool Created)
{
    /// <summary>What became of the mail, if <c>sendMail</c> asked for one. The link works in any case.</summary>
    public MailDelivery? Mail { get; init; }
}

/// <summary>Members that are left out stay as they are.</summary>
public sealed record AdminUpdateUserRequest(string? Username = null, string? DisplayName = null, bool? Disabled = null)
{
    /// <summary>An empty string removes it.</summary>
    public string? ExternalId { get; init; }

    /// <summary>Counts as verified. An empty string removes it.</summary>
    public string? Email { get; init; }

    /// <summary>Further claims for apps, in place of the present ones. An empty object removes them.</summary>
    public IReadOnlyDictionary<string, JsonElement>? Claims { get; init; }

    /// <summary>Granting it cancels the account's open links and recovery codes.</summary>
    public bool? Admin { get; init; }
}

/// <param name="KeepEmail">Keep the address, through which the account can then be recovered.</param>
public sealed record AdminResetUserRequest(bool? KeepEmail = null);

/// <summary>The console's session, which a cookie of its own holds.</summary>
/// <param name="ExpiresAt">When it ends if it is not used again.</param>
/// <param name="FreshUntil">Until when its passkey check counts as recent.</param>
public sealed record AdminSession(User User, DateTime ExpiresAt, DateTime FreshUntil);
