using System.Runtime.CompilerServices;
using System.Text.Json;
using Fido2NetLib;
using Fido2NetLib.Exceptions;
using Fido2NetLib.Objects;
using PasskeyServer.Contracts;
using PasskeyServer.Platform.Http;
using PasskeyServer.Platform.Settings;

namespace PasskeyServer.Domain.WebAuthn;

/// <summary>Turns our settings into Fido2's, and its exceptions into our errors.</summary>
internal static class Library
{
    private static readonly ConditionalWeakTable<WebAuthnSettings, Fido2Configuration> s_configurations = [];

    public static Fido2Configuration ConfigurationFor(WebAuthnSettings settings) => s_configurations.GetValue(settings, Configure);

    public static UserVerificationRequirement UserVerification(bool required) =>
        required ? UserVerificationRequirement.Required : UserVerificationRequirement.Preferred;

    /// <summary>On malformed input, Fido2 lets through whatever its parsers and the platform's cryptography throw.</summary>
    public static bool IsRefusal(Exception exception) => exception is not OutOfMemoryException;

    /// <param name="dataField">Where the authenticator data was in the request.</param>
    public static ApiError Explain(Exception refusal, AuthenticatorResponse? parsed, string dataField, WebAuthnSettings settings) =>
        (refusal as Fido2VerificationException)?.Code switch
        {
            Fido2ErrorCode.InvalidAuthenticatorResponseChallenge => new(
                ErrorCodes.ChallengeMismatch,
                "The credential answers another challenge. Send it with the ceremony that came with its options."),
            Fido2ErrorCode.CrossOriginRequestNotAllowed => new(
                ErrorCodes.OriginNotAllowed,
                "The ceremony ran in a frame inside another site. If that site may embed it, add it to top_origins."),
            Fido2ErrorCode.InvalidRpidHash => new(
                ErrorCodes.RpIdMismatch,
                $"The passkey is for another site. This server's rp_id is '{settings.RpId}'."),
            Fido2ErrorCode.UserPresentFlagNotSet => new(
                ErrorCodes.UserPresenceRequired,
                "The authenticator did not check that a person was present. Try again."),
            Fido2ErrorCode.UserVerificationRequirementNotMet => new(
                ErrorCodes.UserVerificationRequired,
                "The authenticator did not verify the user. Try again with a PIN, a fingerprint or a face."),
            Fido2ErrorCode.CredentialAlgorithmRequirementNotMet => new(
                ErrorCodes.AlgorithmNotAllowed,
                "The passkey's algorithm was not offered. Use one from pubKeyCredParams."),
            Fido2ErrorCode.InvalidSignature => Signatures.Invalid,
            Fido2ErrorCode.InvalidBackupFlags =>
                Refusals.Malformed(dataField, "says that the passkey is backed up, but also that it cannot be"),
            Fido2ErrorCode.MissingAuthenticatorResponseChallenge => Refusals.Malformed(ClientData.Field, "has no challenge"),

            // Of Fido2's reasons for these codes, a wrong type is the only one that our input leaves.
            Fido2ErrorCode.InvalidAuthenticatorResponse or Fido2ErrorCode.InvalidAssertionResponse
                or Fido2ErrorCode.InvalidAttestationResponse when parsed is not null =>
                Refusals.Malformed(ClientData.Field, $"has the type {Refusals.Quote(parsed.Type ?? "")}, which is not this ceremony's"),

            var code when code is Fido2ErrorCode.InvalidAuthenticatorResponse or Fido2ErrorCode.MalformedAuthenticatorResponse
                || refusal is JsonException =>
                Refusals.Malformed(ClientData.Field, "must be a JSON object of at most 64 levels, with a type, a challenge and an origin"),
            _ => Refusals.Malformed(dataField, $"is malformed: {CauseOf(refusal)}"),
        };

    /// <summary>The innermost message says the most. It may repeat the client's own text.</summary>
    public static string CauseOf(Exception refusal) => Refusals.Quote(refusal.GetBaseException().Message);

    private static Fido2Configuration Configure(WebAuthnSettings settings) => new()
    {
        RPID = settings.RpId,
        RPName = settings.RpName,
        Origins = settings.Origins.Concat(AppOrigins.Of(settings)).Concat(settings.TopOrigins).ToHashSet(),

        // Not every browser names the embedding page, so a frame that names none passes wherever embedding is allowed at all.
        AllowCrossOriginRequests = settings.TopOrigins.Count > 0,
    };
}
