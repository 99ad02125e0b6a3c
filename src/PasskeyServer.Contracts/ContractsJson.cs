using System.Text.Json.Serialization;

namespace PasskeyServer.Contracts;

/// <summary>Source-generated JSON for every request and answer: camelCase, with absent members left out.</summary>
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true)]
[JsonSerializable(typeof(Problem))]
[JsonSerializable(typeof(ServerInfo))]
[JsonSerializable(typeof(RegisterChallengeRequest))]
[JsonSerializable(typeof(LoginChallengeRequest))]
[JsonSerializable(typeof(CreationChallengeResponse))]
[JsonSerializable(typeof(RequestChallengeResponse))]
[JsonSerializable(typeof(RegisterVerifyRequest))]
[JsonSerializable(typeof(LoginVerifyRequest))]
[JsonSerializable(typeof(SignIn))]
[JsonSerializable(typeof(SessionRequest))]
[JsonSerializable(typeof(Tokens))]
[JsonSerializable(typeof(UpdateMeRequest))]
[JsonSerializable(typeof(AddPasskeyChallengeRequest))]
[JsonSerializable(typeof(AddPasskeyRequest))]
[JsonSerializable(typeof(RenamePasskeyRequest))]
[JsonSerializable(typeof(SignalData))]
[JsonSerializable(typeof(ConfirmChallengeRequest))]
[JsonSerializable(typeof(ConfirmVerifyRequest))]
[JsonSerializable(typeof(ConfirmResponse))]
[JsonSerializable(typeof(RecoveryCodes))]
[JsonSerializable(typeof(RecoveryCodeCount))]
[JsonSerializable(typeof(Enrollment))]
[JsonSerializable(typeof(EmailRequest))]
[JsonSerializable(typeof(VerifyEmailRequest))]
[JsonSerializable(typeof(EmailPreview))]
[JsonSerializable(typeof(AdminEnrollmentRequest))]
[JsonSerializable(typeof(AdminEnrollment))]
[JsonSerializable(typeof(AdminUpdateUserRequest))]
[JsonSerializable(typeof(AdminResetUserRequest))]
[JsonSerializable(typeof(AdminAppRequest))]
[JsonSerializable(typeof(AdminOverview))]
[JsonSerializable(typeof(ClaimsPreview))]
[JsonSerializable(typeof(Page<AdminFinding>))]
[JsonSerializable(typeof(Page<AdminSetting>))]
[JsonSerializable(typeof(Page<AppRefusal>))]
[JsonSerializable(typeof(Page<AdminApp>))]
[JsonSerializable(typeof(Page<UserApp>))]
[JsonSerializable(typeof(Page<User>))]
[JsonSerializable(typeof(GroupRequest))]
[JsonSerializable(typeof(Page<Group>))]
[JsonSerializable(typeof(Page<Passkey>))]
[JsonSerializable(typeof(Page<Session>))]
[JsonSerializable(typeof(Page<AuditEvent>))]
public sealed partial class ContractsJson : JsonSerializerContext;
