namespace PasskeyServer.Contracts;

/// <summary>The values of <see cref="Problem.Code"/>. They never change; later versions may add more.</summary>
public static class ErrorCodes
{
    public const string InvalidRequest = "invalid_request";
    public const string InvalidUsername = "invalid_username";
    public const string CeremonyInvalid = "ceremony_invalid";
    public const string CeremonyExpired = "ceremony_expired";
    public const string CeremonyUsed = "ceremony_used";
    public const string EnrollmentInvalid = "enrollment_invalid";
    public const string ChallengeMismatch = "challenge_mismatch";
    public const string OriginNotAllowed = "origin_not_allowed";
    public const string RpIdMismatch = "rp_id_mismatch";
    public const string UserPresenceRequired = "user_presence_required";
    public const string UserVerificationRequired = "user_verification_required";
    public const string AlgorithmNotAllowed = "algorithm_not_allowed";
    public const string AttestationRejected = "attestation_rejected";
    public const string CredentialInvalid = "credential_invalid";

    public const string Unauthenticated = "unauthenticated";
    public const string CredentialUnknown = "credential_unknown";
    public const string UserMismatch = "user_mismatch";
    public const string SignatureInvalid = "signature_invalid";
    public const string CounterRegressed = "counter_regressed";

    public const string RegistrationClosed = "registration_closed";
    public const string AccountDisabled = "account_disabled";
    public const string ReauthenticationRequired = "reauthentication_required";
    public const string ConsoleSessionRequired = "console_session_required";
    public const string NotAdmin = "not_admin";
    public const string CrossSiteRequest = "cross_site_request";
    public const string NotInGroup = "not_in_group";
    public const string NameNotEditable = "name_not_editable";

    public const string NotFound = "not_found";
    public const string MethodNotAllowed = "method_not_allowed";
    public const string UnknownHost = "unknown_host";

    public const string UsernameTaken = "username_taken";
    public const string UsernameReserved = "username_reserved";
    public const string EmailTaken = "email_taken";
    public const string ExternalIdTaken = "external_id_taken";
    public const string CredentialExists = "credential_exists";
    public const string AccountChanged = "account_changed";
    public const string LastPasskey = "last_passkey";
    public const string LastAdmin = "last_admin";
    public const string TooManyPasskeys = "too_many_passkeys";
    public const string TooManyGroups = "too_many_groups";
    public const string TooManySecrets = "too_many_secrets";

    public const string RequestTooLarge = "request_too_large";
    public const string UnsupportedMediaType = "unsupported_media_type";
    public const string RateLimited = "rate_limited";

    public const string MailRefused = "mail_refused";
    public const string MailLimited = "mail_limited";
    public const string MailUnavailable = "mail_unavailable";
    public const string MailUnconfirmed = "mail_unconfirmed";

    public const string InternalError = "internal_error";
    public const string Unavailable = "unavailable";
}
