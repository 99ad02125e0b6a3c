using PasskeyServer.Contracts;

namespace PasskeyServer.Core.Auth;

internal sealed record ServerDescribed(ApiResult<ServerInfo> Result) : AuthEvent;

internal sealed record GetCreationChallenge(RegisterChallengeRequest Request) : AuthEvent;

internal sealed record CreationChallenge(ApiResult<CreationChallengeResponse> Result) : AuthEvent;

internal sealed record RegisterCredential(CreationChallengeResponse Challenge, EffectOutput Prompt) : AuthEvent;

internal sealed record CredentialRegistered(ApiResult<LiveSession> Result) : AuthEvent;

internal sealed record GetRequestChallenge(LoginChallengeRequest Request) : AuthEvent;

internal sealed record RequestChallenge(ApiResult<RequestChallengeResponse> Result) : AuthEvent;

internal sealed record Credential(RequestChallengeResponse Challenge, EffectOutput Prompt) : AuthEvent;

internal sealed record CredentialVerified(AssertionCredential Credential, ApiResult<LiveSession> Result) : AuthEvent;

internal sealed record EnrollmentRead(ApiResult<CreationChallengeResponse> Result) : AuthEvent;

internal sealed record LinkRequested(AuthScreen.CheckMail Next, ApiResult<NoContent> Result) : AuthEvent;

internal sealed record AutofillChallenge(RequestChallengeResponse Challenge, DateTimeOffset Now) : AuthEvent;

internal sealed record AutofillDue : AuthEvent;

internal sealed record Woke(DateTimeOffset Now) : AuthEvent;

internal sealed record UserChanged(User User) : AuthEvent;

internal sealed record UserDeleted : AuthEvent;

internal sealed record SessionChecked(ApiResult<LiveSession> Result) : AuthEvent;

internal sealed record SessionClosed(ApiResult<NoContent> Result) : AuthEvent;
