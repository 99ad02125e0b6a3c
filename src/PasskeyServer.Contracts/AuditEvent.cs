using System.Reflection;

namespace PasskeyServer.Contracts;

/// <param name="Type">One of <see cref="EventTypes"/>.</param>
/// <param name="Actor"><c>user</c>, <c>admin</c>, <c>command</c>, <c>app</c> or <c>anonymous</c>.</param>
/// <param name="Outcome"><c>success</c>, or the error code of the refusal.</param>
public sealed record AuditEvent(
    string Id,
    string Type,
    DateTime Time,
    string Actor,
    string Outcome,
    string? UserId = null,
    string? Address = null,
    string? PasskeyId = null,
    string? Detail = null)
{
    /// <summary>The present name of the user whom it is about. Only where an administrator reads the trail.</summary>
    public string? Username { get; init; }

    /// <summary>How often it happened, where repeats were merged into it. The time and the address are the first one's.</summary>
    public long? Count { get; init; }

    /// <summary>When the last of the merged repeats happened.</summary>
    public DateTime? LastTime { get; init; }

    /// <summary>The user id of the admin who did it in the console. Present only on the admin routes.</summary>
    public string? ActorId { get; init; }

    /// <summary>That admin's present username. Absent once they are erased.</summary>
    public string? ActorName { get; init; }
}

/// <summary>The values of <see cref="AuditEvent.Type"/>. Later versions may add more.</summary>
public static class EventTypes
{
    public const string UserCreated = "user_created";
    public const string UserUpdated = "user_updated";
    public const string UserDisabled = "user_disabled";
    public const string UserEnabled = "user_enabled";
    public const string UserReset = "user_reset";
    public const string UserDeleted = "user_deleted";
    public const string UserImported = "user_imported";

    public const string AdminGranted = "admin_granted";
    public const string AdminRevoked = "admin_revoked";
    public const string ConsoleSignedIn = "console_signed_in";
    public const string ConsoleSignedOut = "console_signed_out";

    public const string SignedIn = "signed_in";
    public const string SignInRefused = "sign_in_refused";
    public const string Confirmed = "confirmed";
    public const string CounterRegressed = "counter_regressed";
    public const string BackupEligibilityChanged = "backup_eligibility_changed";

    public const string SignedOut = "signed_out";
    public const string SessionRevoked = "session_revoked";
    public const string RefreshTokenReused = "refresh_token_reused";

    public const string PasskeyAdded = "passkey_added";
    public const string PasskeyRenamed = "passkey_renamed";
    public const string PasskeyRemoved = "passkey_removed";

    public const string EnrollmentCreated = "enrollment_created";
    public const string RecoveryCodesCreated = "recovery_codes_created";
    public const string RecoveryCodesRevoked = "recovery_codes_revoked";
    public const string InvitationsRevoked = "invitations_revoked";
    public const string AccountRecovered = "account_recovered";
    public const string EmailVerificationRequested = "email_verification_requested";
    public const string EmailVerified = "email_verified";

    public const string GroupCreated = "group_created";
    public const string GroupUpdated = "group_updated";
    public const string GroupDeleted = "group_deleted";
    public const string GroupJoined = "group_joined";
    public const string GroupLeft = "group_left";

    public const string AppAuthorized = "app_authorized";
    public const string AppWithdrawn = "app_withdrawn";
    public const string AppTokenRevoked = "app_token_revoked";
    public const string AppTokenReused = "app_token_reused";
    public const string DeviceCodeRefused = "device_code_refused";
    public const string LogoutGivenUp = "logout_given_up";

    public const string AppCreated = "app_created";
    public const string AppUpdated = "app_updated";
    public const string AppDeleted = "app_deleted";
    public const string AppSecretAdded = "app_secret_added";
    public const string AppSecretRemoved = "app_secret_removed";

    public const string WebhookCreated = "webhook_created";
    public const string WebhookUpdated = "webhook_updated";
    public const string WebhookDeleted = "webhook_deleted";
    public const string WebhookSecretRotated = "webhook_secret_rotated";

    public const string KeysRotated = "keys_rotated";
    public const string KeysReset = "keys_reset";

    /// <summary>Every type that this version knows.</summary>
    public static IReadOnlyList<string> All { get; } =
        [.. typeof(EventTypes).GetFields(BindingFlags.Public | BindingFlags.Static).Select(type => (string)type.GetRawConstantValue()!)];
}
