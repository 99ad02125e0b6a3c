namespace PasskeyServer.Contracts;

/// <summary>One page of a list. Pass <c>NextCursor</c> as <c>?cursor=</c> for the next; the last page has none.</summary>
public sealed record Page<T>(IReadOnlyList<T> Items, string? NextCursor = null);

/// <summary>Members that are left out stay as they are.</summary>
public sealed record UpdateMeRequest(string? Username = null, string? DisplayName = null);

public sealed record AddPasskeyChallengeRequest(IReadOnlyList<string>? Hints = null);

public sealed record AddPasskeyRequest(string Ceremony, RegistrationCredential Credential, string? Name = null);

public sealed record RenamePasskeyRequest(string Name);

/// <summary>What WebAuthn's <c>signalAllAcceptedCredentials</c> and <c>signalCurrentUserDetails</c> take.</summary>
/// <param name="UserId">The user handle.</param>
public sealed record SignalData(
    string RpId, string UserId, string Name, string DisplayName, IReadOnlyList<string> AllAcceptedCredentialIds);

/// <param name="Current">Whether this is the session that asked.</param>
/// <param name="Browser">The browser's name, as far as its User-Agent header tells.</param>
/// <param name="Platform">The operating system's name, likewise.</param>
public sealed record Session(
    string Id,
    bool Current,
    DateTime CreatedAt,
    DateTime LastUsedAt,
    DateTime ExpiresAt,
    string? Browser = null,
    string? Platform = null,
    string? UserAgent = null,
    string? Address = null);

/// <param name="Data">The text that the user is to confirm, such as a payment's description.</param>
public sealed record ConfirmChallengeRequest(string? Data = null);

public sealed record ConfirmVerifyRequest(string Ceremony, AssertionCredential Credential);

/// <param name="Confirmation">A short-lived JWT that binds the user to the SHA-256 hash of the data.</param>
public sealed record ConfirmResponse(string Confirmation);

/// <param name="Pending">Keeps the old codes working until one of the new ones is confirmed or used, in case the answer is lost.</param>
public sealed record RecoveryCodesRequest(bool? Pending = null);

public sealed record RecoveryCodes(IReadOnlyList<string> Codes)
{
    /// <summary>True if the old codes still work, until these are confirmed.</summary>
    public bool? Pending { get; init; }
}

/// <param name="Code">Any of the new codes. It is not spent.</param>
public sealed record ConfirmRecoveryCodesRequest(string Code);

/// <param name="Remaining">How many codes are still unused.</param>
public sealed record RecoveryCodeCount(int Remaining)
{
    /// <summary>True if they ended with the session or the passkey that had made them. Offer new ones.</summary>
    public bool? Revoked { get; init; }
}

/// <param name="Url">The bundled page, with the token in its fragment.</param>
public sealed record Enrollment(string EnrollmentToken, string Url, DateTime ExpiresAt);

public sealed record EmailRequest(string Email);

public sealed record VerifyEmailRequest(string Token);

/// <param name="Email">The address that a token would verify.</param>
public sealed record EmailPreview(string Email);
