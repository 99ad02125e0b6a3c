using PasskeyServer.Contracts;
using PasskeyServer.Core.Auth;

namespace PasskeyServer.Core.Account;

/// <summary>From the parent: the session has begun, changed or ended.</summary>
internal sealed record SessionChanged(Connection? Connection) : AccountEvent;

/// <summary>For the parent, which hands it to the auth app.</summary>
internal sealed record TellAuth(AuthEvent Event) : AccountEvent;

internal sealed record PasskeysRead(IReadOnlyList<Passkey> Passkeys) : AccountEvent;

internal sealed record CodesCounted(RecoveryCodeCount? Count) : AccountEvent;

internal sealed record CodesConfirmed(ApiFailure? Failure) : AccountEvent;

internal sealed record SessionsRead(IReadOnlyList<Session> Sessions) : AccountEvent;

internal sealed record AppsRead(IReadOnlyList<UserApp> Apps) : AccountEvent;

internal sealed record ActivityRead(Page<AuditEvent> Activity) : AccountEvent;

internal sealed record ReadFailed(ApiFailure Failure) : AccountEvent;

/// <param name="Answer">The body of the server's answer.</param>
internal sealed record ChangeMade(object Answer) : AccountEvent;

internal sealed record ChangeFailed(ApiFailure Failure) : AccountEvent;

internal sealed record CreationOffered(CreationChallengeResponse Challenge) : AccountEvent;

internal sealed record CreationAnswered(CreationChallengeResponse Challenge, EffectOutput Prompt) : AccountEvent;

internal sealed record CheckOffered(RequestChallengeResponse Challenge) : AccountEvent;

internal sealed record CheckAnswered(RequestChallengeResponse Challenge, EffectOutput Prompt) : AccountEvent;

internal sealed record CheckJudged(EffectOutput.PasskeyAsserted Asserted, ApiResult<ConfirmResponse> Result) : AccountEvent;
