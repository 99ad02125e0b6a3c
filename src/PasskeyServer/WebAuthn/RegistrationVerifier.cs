using PasskeyServer.Contracts;
using PasskeyServer.Http;
using PasskeyServer.Settings;

namespace PasskeyServer.WebAuthn;

/// <param name="PublicKey">A COSE key that holds nothing but the key.</param>
internal sealed record NewCredential(
    byte[] Id,
    byte[] PublicKey,
    uint SignCount,
    Guid Aaguid,
    string[] Transports,
    bool BackupEligible,
    bool BackedUp,
    bool Attested,
    bool UserPresent,
    bool UserVerified);

/// <summary>WebAuthn 7.1, but for the steps that need the database.</summary>
internal sealed class RegistrationVerifier(AttestationPolicy attestation)
{
    private const string DataField = AttestationObject.Field + "'s authData";

    public async Task<Outcome<NewCredential>> VerifyAsync(RegistrationCredential credential, Expectation expected, WebAuthnSettings settings)
    {
        var response = credential.Response;
        if (ClientData.Verify(response.ClientDataJson, ClientData.Create, expected, settings).Failed(out var clientDataHash, out var error)
            || AttestationObject.Parse(response.AttestationObject).Failed(out var envelope, out error)
            || AuthenticatorData.Verify(envelope.AuthenticatorData, DataField, expected, settings.RpId).Failed(out var data, out error))
        {
            return error;
        }

        if (data.Credential is not { } made)
        {
            return Refusals.Malformed(DataField, "holds no credential");
        }

        if (ReadId(credential, made).Failed(out var id, out error) || ReadKey(made).Failed(out var key, out error))
        {
            return error;
        }

        var judgement = await attestation.JudgeAsync(envelope, made.Aaguid, clientDataHash, settings.Attestation);
        return judgement.Failed(out var attested, out error)
            ? error
            : new NewCredential(
                id,
                key.Encode(),
                data.SignCount,
                made.Aaguid,
                Transports.Keep(response.Transports),
                data.BackupEligible,
                data.BackedUp,
                attested,
                data.UserPresent,
                data.UserVerified);
    }

    // The authenticator's id is the one that counts. A client need not repeat it, but may not contradict it.
    private static Outcome<byte[]> ReadId(RegistrationCredential credential, AttestedCredential made)
    {
        var rawId = credential is { Id: null, RawId: null } ? Bytes.Encode(made.Id) : credential.RawId;
        if (CredentialIds.Read(credential.Id, rawId, credential.Type).Failed(out var id, out var error))
        {
            return error;
        }

        return id.AsSpan().SequenceEqual(made.Id) ? id : Refusals.Malformed("id", $"is not the credential id in {AttestationObject.Field}");
    }

    private static Outcome<CoseKey> ReadKey(AttestedCredential made)
    {
        if (CoseKeys.ParseUsable(made.PublicKey).Failed(out var key, out var error))
        {
            return error with { Detail = $"The public key in {AttestationObject.Field} cannot be used: {error.Detail}." };
        }

        return Algorithms.Offered.Contains(key.Algorithm)
            ? key
            : new ApiError(ErrorCodes.AlgorithmNotAllowed, $"The passkey uses {key.Algorithm}. Use an algorithm from pubKeyCredParams.");
    }
}
