using PasskeyServer.Contracts;

namespace PasskeyServer.Core;

internal static class Signals
{
    /// <summary>A password manager deletes a passkey that is signalled as unknown, so no other refusal may lead here.</summary>
    public static Command<T> IfUnknown<T>(ApiFailure failure, ServerInfo? info, AssertionCredential credential) =>
        failure.Code == ErrorCodes.CredentialUnknown && info is not null && (credential.RawId ?? credential.Id) is { } id
            ? Command.Notify<T>(new Effect.SignalUnknownPasskey(info.RpId, id))
            : Command<T>.None;
}
