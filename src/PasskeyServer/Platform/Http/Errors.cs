using PasskeyServer.Contracts;
using PasskeyServer.Storage;

namespace PasskeyServer.Platform.Http;

/// <summary>The refusals that more than one route gives.</summary>
internal static class Errors
{
    public static readonly ApiError NotAUserId = Invalid("'userId' is not a user's id. Find it with GET /v1/admin/users.");

    public static readonly ApiError NotFound = new(ErrorCodes.NotFound, "There is nothing at this address. Check the route and the id.");

    public static readonly ApiError Unauthenticated = new(
        ErrorCodes.Unauthenticated, "No live session came with this request. Refresh the access token, or sign in again.");

    public static readonly ApiError StaleConsole = new(
        ErrorCodes.ReauthenticationRequired, "This needs a recent passkey check. Make one through /v1/admin/session, then try again.");

    public static readonly ApiError UsernameTaken = new(
        ErrorCodes.UsernameTaken, "This username has an account, or has had one. Sign in, or choose another name.");

    public static readonly ApiError CredentialExists = new(
        ErrorCodes.CredentialExists, "A passkey with this id is already registered. Sign in with it, or make a new one.");

    public static readonly ApiError CredentialUnknown = new(
        ErrorCodes.CredentialUnknown, "This passkey is not registered here; it may have been removed. Use another one.");

    public static readonly ApiError AccountDisabled = new(
        ErrorCodes.AccountDisabled, "This account is disabled. Only an administrator can enable it.");

    public static readonly ApiError EnrollmentInvalid = new(
        ErrorCodes.EnrollmentInvalid, "This token or code is mistyped, has expired or has been used. Check it, or ask for a new one.");

    public static readonly ApiError TooManyPasskeys = new(
        ErrorCodes.TooManyPasskeys, $"An account holds at most {PasskeyRow.MaxPerUser} passkeys. Remove one first.");

    public static ApiError Invalid(string detail) => new(ErrorCodes.InvalidRequest, detail);

    /// <summary>None for a write that was done.</summary>
    public static ApiError? ToError(this WriteResult result) => result switch
    {
        WriteResult.Done => null,
        WriteResult.NotFound => NotFound,
        WriteResult.CeremonyUsed => new(ErrorCodes.CeremonyUsed, "This ceremony has already succeeded. Ask for a new challenge."),

        // A stranger is not told which names were erased.
        WriteResult.UsernameTaken or WriteResult.NameReserved => UsernameTaken,
        WriteResult.EmailTaken => new(ErrorCodes.EmailTaken, "Another account has this e-mail address. Use a different one."),
        WriteResult.AwayFromHome => new(
            ErrorCodes.ReauthenticationRequired,
            "With cookie_domain, a cookie session can do this only on public_url, after a passkey check there. "
            + "Send the person to the account page there, or use a token session."),
        WriteResult.AddressHeldByAnother => new(
            ErrorCodes.UsernameTaken,
            "Somebody registered this name, and can still get in through its e-mail address. "
            + "If that is whom you mean, send { \"existing\": true }, or add --existing. Otherwise reset the account first."),
        WriteResult.NameHeldByAnother => new(
            ErrorCodes.UsernameTaken,
            "An account with a passkey has this name, and it may not be the person whom you mean. "
            + "If it is, send { \"existing\": true }, or add --existing to the command. If not, rename that account first."),
        WriteResult.ExternalIdTaken => new(ErrorCodes.ExternalIdTaken, "Another account has this external id. Change that one first."),
        WriteResult.CredentialExists => CredentialExists,
        WriteResult.CredentialUnknown => CredentialUnknown,
        WriteResult.CounterRegressed => new(
            ErrorCodes.CounterRegressed, "The passkey's counter did not rise, so it may have been copied. Use another passkey."),
        WriteResult.EnrollmentInvalid => EnrollmentInvalid,
        WriteResult.AccountDisabled => AccountDisabled,
        WriteResult.SessionEnded => Unauthenticated,
        WriteResult.LastPasskey => new(ErrorCodes.LastPasskey, "This is the account's only passkey. Add another before removing it."),
        WriteResult.LastAdmin => new(
            ErrorCodes.LastAdmin, "Nobody could open the console after this. First make another admin, and let them register a passkey."),
        WriteResult.NotAdmin => new(
            ErrorCodes.NotAdmin, "This account is no admin. An admin can make it one, and so can: passkey-server users set NAME --admin"),
        WriteResult.TooManyPasskeys => TooManyPasskeys,
        WriteResult.TooManyGroups => new(
            ErrorCodes.TooManyGroups, $"A user is in at most {MembershipRow.MaxPerUser} groups. Take them out of one first."),
        WriteResult.GroupChanged => new(ErrorCodes.NotFound, "The group was deleted meanwhile. Make it, and try again."),
        _ => throw new ArgumentOutOfRangeException(nameof(result)),
    };
}
