using System.Buffers.Binary;
using System.Security.Cryptography;
using Fido2NetLib;
using Fido2NetLib.Objects;
using PasskeyServer.Contracts;
using PasskeyServer.Platform.Http;
using PasskeyServer.Platform.Settings;

namespace PasskeyServer.Domain.WebAuthn;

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
    bool UserVerified,
    string Origin);

/// <summary>WebAuthn 7.1. That the credential id is new is left to the database, where a unique key decides races.</summary>
/// <remarks>Fido2 checks the ceremony as if it had no statement. The statement is judged apart, over the bytes as they were sent.</remarks>
internal sealed class RegistrationVerifier(AttestationPolicy attestation)
{
    private const string DataField = AttestationObject.Field + "'s authData";

    // The layout of authenticator data (WebAuthn 6.1 and 6.5.1).
    private const int FlagsAt = 32;
    private const int IdLengthAt = 53;
    private const int IdAt = 55;

    private readonly PubKeyCredParam[] _offered = [.. Algorithms.Offered.Select(algorithm => new PubKeyCredParam(algorithm))];

    public async Task<Outcome<NewCredential>> VerifyAsync(
        RegistrationCredential credential,
        Expectation expected,
        WebAuthnSettings settings)
    {
        if (Refusals.Decode(credential.Response.ClientDataJson, ClientData.Field).Failed(out var clientData, out var error)
            || AttestationObject.Parse(credential.Response.AttestationObject).Failed(out var envelope, out error)
            || Adapt(envelope.AuthenticatorData, expected).Failed(out var adapted, out error)
            || CheckId(credential, adapted.Id).Failed(out _, out error)
            || (await CheckCeremonyAsync(clientData, adapted, expected, settings)).Failed(out var ceremony, out error))
        {
            return error;
        }

        var (made, origin) = ceremony;
        var judgement = await attestation.JudgeAsync(envelope, made.AaGuid, SHA256.HashData(clientData), settings.Attestation);
        var flags = (AuthenticatorFlags)envelope.AuthenticatorData[FlagsAt];
        return judgement.Failed(out var attested, out error)
            ? error
            : new NewCredential(
                made.Id,
                made.PublicKey,
                made.SignCount,
                made.AaGuid,
                Transports.Keep(credential.Response.Transports),
                made.IsBackupEligible,
                made.IsBackedUp,
                attested,
                flags.HasFlag(AuthenticatorFlags.UP),
                flags.HasFlag(AuthenticatorFlags.UV),
                origin);
    }

    // Fido2 imports the key while it parses, so our limits on keys come first.
    private static Outcome<Adapted> Adapt(byte[] sent, Expectation expected)
    {
        if (sent.Length < IdAt || !((AuthenticatorFlags)sent[FlagsAt]).HasFlag(AuthenticatorFlags.AT))
        {
            return Refusals.Malformed(DataField, "holds no credential");
        }

        var keyAt = Math.Min(sent.Length, IdAt + BinaryPrimitives.ReadUInt16BigEndian(sent.AsSpan(IdLengthAt)));
        if (CoseKeys.ReadNew(sent.AsMemory(keyAt), out var keyLength).Failed(out var key, out var error))
        {
            return error with { Detail = $"The public key in {AttestationObject.Field} cannot be used: {error.Detail}." };
        }

        byte[] data = [.. sent.AsSpan(..keyAt), .. key.Encoded, .. sent.AsSpan(keyAt + keyLength)];
        if (expected.Conditional)
        {
            // Fido2 always demands user presence, which Level 3 waives for an automatic upgrade.
            data[FlagsAt] |= (byte)AuthenticatorFlags.UP;
        }

        return new Adapted(sent[IdAt..keyAt], data);
    }

    // The authenticator's id is the one that counts. A client need not repeat it, but may not contradict it.
    private static Outcome<byte[]> CheckId(RegistrationCredential credential, byte[] made)
    {
        var rawId = credential is { Id: null, RawId: null } ? Bytes.Encode(made) : credential.RawId;
        if (CredentialIds.Read(credential.Id, rawId, credential.Type).Failed(out var id, out var error))
        {
            return error;
        }

        return id.AsSpan().SequenceEqual(made) ? id : Refusals.Malformed("id", $"is not the credential id in {AttestationObject.Field}");
    }

    private async Task<Outcome<(RegisteredPublicKeyCredential Made, string Origin)>> CheckCeremonyAsync(
        byte[] clientData,
        Adapted adapted,
        Expectation expected,
        WebAuthnSettings settings)
    {
        var options = new CredentialCreateOptions
        {
            Rp = new PublicKeyCredentialRpEntity(settings.RpId, settings.RpName),
            User = new Fido2User(),
            Challenge = expected.Challenge,
            PubKeyCredParams = _offered,
            AuthenticatorSelection = new() { UserVerification = Library.UserVerification(expected.MustVerifyUser) },
        };
        AuthenticatorAttestationResponse? response = null;
        try
        {
            response = ClientData.Parse(clientData, json => AuthenticatorAttestationResponse.Parse(new()
            {
                Id = Bytes.Encode(adapted.Id),
                RawId = adapted.Id,
                Type = PublicKeyCredentialType.PublicKey,
                Response = new() { ClientDataJson = json, AttestationObject = AttestationObject.WithoutStatement(adapted.Data) },
            }));
            return ClientData.CheckOrigins(response, settings) is { } fault
                ? fault
                : (await response.VerifyAsync(
                    options,
                    Library.ConfigurationFor(settings),
                    isCredentialIdUniqueToUser: (_, _) => Task.FromResult(true),
                    metadataService: null,
                    requestTokenBindingId: null), response.Origin);
        }
        catch (Exception e) when (Library.IsRefusal(e))
        {
            return Library.Explain(e, response, DataField, settings);
        }
    }

    private sealed record Adapted(byte[] Id, byte[] Data);
}
