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

internal sealed record CredentialVerified(ApiResult<LiveSession> Result) : AuthEvent;

internal sealed record SessionChecked(ApiResult<LiveSession> Result) : AuthEvent;

internal sealed record SessionClosed(ApiResult<NoContent> Result) : AuthEvent;
