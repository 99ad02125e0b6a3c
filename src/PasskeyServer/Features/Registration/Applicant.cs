using System.Text.Json;
using System.Text.Json.Serialization;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.Enrollments;
using PasskeyServer.Domain.Users;
using PasskeyServer.Platform.Http;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Storage;

namespace PasskeyServer.Features.Registration;

/// <summary>Whom a registration is for, sealed into its ceremony: an account to make, or the existing one that a token opens.</summary>
internal sealed partial record Applicant(NewAccount? Account = null, Guid? UserId = null, Ticket? Ticket = null)
{
    private static readonly ApiError s_addressTaken = new(
        ErrorCodes.UsernameTaken, "An account has this address as its name. Sign in with it, or ask an administrator.");

    private static readonly ApiError s_addressReserved = new(
        ErrorCodes.UsernameReserved, "This address has had an account, so its name is reserved. Ask an administrator for an invitation.");

    [JsonIgnore]
    public KeyedName? ProvedAddress => Ticket?.Kind == EnrollmentKind.SignUpMail ? Account?.Name : null;

    public static Applicant From(byte[] subject) => JsonSerializer.Deserialize(subject, SubjectJson.Default.Applicant)!;

    public byte[] ToSubject() => JsonSerializer.SerializeToUtf8Bytes(this, SubjectJson.Default.Applicant);

    /// <summary>Asked at both ends of the ceremony, since the settings can change between them.</summary>
    public ApiError? RefuseIfClosed(Call call) => (Ticket?.Kind, call.Settings.Access.Registration) switch
    {
        (null, RegistrationMode.Email) => new(
            ErrorCodes.RegistrationClosed, "Sign-up here begins with an e-mail address. Ask for a link with POST /v1/email/link."),
        (null or EnrollmentKind.SignUpMail, RegistrationMode.Invite) => new(
            ErrorCodes.RegistrationClosed, "Sign-up here is by invitation. Register with an enrollmentToken."),
        _ when Ticket?.AdminKeyHash is { } key && !AdminKeyHashes.IsConfigured(key, call.Settings) => Errors.EnrollmentInvalid,
        _ => null,
    };

    /// <summary>Whoever has proved an address has no other name to choose, and may know what became of this one.</summary>
    public ApiError? RefusalOf(WriteResult result) => (result, ProvedAddress) switch
    {
        (WriteResult.UsernameTaken, not null) => s_addressTaken,
        (WriteResult.NameReserved, not null) => s_addressReserved,
        _ => result.ToError(),
    };

    [JsonSourceGenerationOptions(DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull)]
    [JsonSerializable(typeof(Applicant))]
    private sealed partial class SubjectJson : JsonSerializerContext;
}

/// <summary>An enrollment token, to be spent with the passkey.</summary>
/// <param name="AdminKeyHash">Of the key that made it, which may be revoked before the ceremony ends.</param>
internal sealed record Ticket(byte[] Hash, EnrollmentKind Kind, byte[]? AdminKeyHash = null);
