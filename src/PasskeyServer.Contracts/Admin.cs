namespace PasskeyServer.Contracts;

/// <param name="ExternalId">Your own id for the user. When given, the user is found by it alone.</param>
/// <param name="Email">Counts as verified.</param>
/// <param name="Ttl">The token's lifetime in seconds.</param>
public sealed record AdminEnrollmentRequest(
    string Username,
    string? ExternalId = null,
    string? DisplayName = null,
    string? Email = null,
    int? Ttl = null);

/// <param name="Created">True for a new account; false when the token adds a passkey to an existing one.</param>
public sealed record AdminEnrollment(string EnrollmentToken, string Url, DateTime ExpiresAt, User User, bool Created);

/// <summary>Members that are left out stay as they are.</summary>
public sealed record AdminUpdateUserRequest(string? Username = null, string? DisplayName = null, bool? Disabled = null);
