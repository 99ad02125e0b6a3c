using Fido2NetLib;
using Fido2NetLib.Objects;
using PasskeyServer.Contracts;
using PasskeyServer.Platform.Http;
using PasskeyServer.Platform.Settings;

namespace PasskeyServer.Domain.WebAuthn;

/// <summary>A sign-in's claims. None is proved until <see cref="AssertionVerifier.VerifyAsync"/> finds no fault.</summary>
/// <param name="UserHandle">Never signed: it only has to agree with the stored credential.</param>
internal sealed record Assertion(
    byte[] CredentialId,
    byte[]? UserHandle,
    AuthenticatorAssertionResponse Response,
    Expectation Expected,
    WebAuthnSettings Settings)
{
    public string Origin => Response.Origin;

    public uint SignCount => Response.AuthenticatorData.SignCount;

    public bool BackupEligible => Response.AuthenticatorData.IsBackupEligible;

    public bool BackedUp => Response.AuthenticatorData.IsBackedUp;

    public bool UserVerified => Response.AuthenticatorData.UserVerified;
}

/// <summary>WebAuthn 7.2. Whose passkey it is, and what its counter means, are left to the caller.</summary>
internal static class AssertionVerifier
{
    private const string DataField = "response.authenticatorData";

    /// <summary>Parses a response and checks its origin, which needs no stored key.</summary>
    public static Outcome<Assertion> Read(AssertionCredential credential, Expectation expected, WebAuthnSettings settings)
    {
        var sent = credential.Response;
        if (CredentialIds.Read(credential.Id, credential.RawId, credential.Type).Failed(out var id, out var error)
            || Refusals.Decode(sent.ClientDataJson, ClientData.Field).Failed(out var clientData, out error)
            || Refusals.Decode(sent.AuthenticatorData, DataField).Failed(out var data, out error)
            || Refusals.Decode(sent.Signature, "response.signature").Failed(out var signature, out error)
            || Refusals.Decode(sent.UserHandle ?? "", "response.userHandle").Failed(out var userHandle, out error))
        {
            return error;
        }

        try
        {
            var response = ClientData.Parse(clientData, json => AuthenticatorAssertionResponse.Parse(new()
            {
                Id = Bytes.Encode(id),
                RawId = id,
                Type = PublicKeyCredentialType.PublicKey,
                Response = new() { ClientDataJson = json, AuthenticatorData = data, Signature = signature },
            }));
            return ClientData.CheckOrigins(response, settings) is { } fault
                ? fault
                : new Assertion(id, userHandle.Length == 0 ? null : userHandle, response, expected, settings);
        }
        catch (Exception e) when (Library.IsRefusal(e))
        {
            return Library.Explain(e, parsed: null, DataField, settings);
        }
    }

    /// <summary>Null if the holder of this key answered this ceremony as it was asked; otherwise why not.</summary>
    public static async Task<ApiError?> VerifyAsync(Assertion assertion, byte[] cosePublicKey)
    {
        var (_, _, response, expected, settings) = assertion;
        if (CoseKeys.Read(cosePublicKey).Failed(out var key, out var error))
        {
            return error with { Detail = $"This passkey's stored key cannot be used: {error.Detail}." };
        }

        var options = new AssertionOptions
        {
            Challenge = expected.Challenge,
            RpId = settings.RpId,
            UserVerification = Library.UserVerification(expected.UserVerificationRequired),
        };
        try
        {
            // With no user handle and a stored counter of 0, Fido2 judges neither. It would refuse a synced passkey's fall.
            await response.VerifyAsync(
                options,
                Library.ConfigurationFor(settings),
                key.Encoded,
                storedSignatureCounter: 0,
                isUserHandleOwnerOfCredId: (_, _) => Task.FromResult(false),
                metadataService: null,
                requestTokenBindingId: null);

            // Last, so that the order of refusals does not show what kind of key is stored.
            return key.Type != COSE.KeyType.EC2 || Signatures.HasEcdsaShape(response.Signature.ToArray()) ? null : Signatures.Invalid;
        }
        catch (Exception e) when (Library.IsRefusal(e))
        {
            return e is Fido2VerificationException ? Library.Explain(e, response, DataField, settings) : Signatures.Invalid;
        }
    }
}
