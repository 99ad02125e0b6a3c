using Fido2NetLib;
using Fido2NetLib.Cbor;
using PasskeyServer.Platform.Http;

namespace PasskeyServer.Domain.WebAuthn;

/// <summary>Has Fido2 run the verification procedure of a statement's format (WebAuthn 8).</summary>
internal static class AttestationStatement
{
    /// <summary>The certificates that vouch for the credential. Whether to trust them is still open.</summary>
    public static async Task<Outcome<CertificatePath>> VerifyAsync(AttestationObject envelope, byte[] clientDataHash)
    {
        // Fido2 also knows SafetyNet, which Level 3 deprecates, and App Attest, which is not WebAuthn.
        if (envelope.Format is not ("none" or "packed" or "tpm" or "android-key" or "fido-u2f" or "apple"))
        {
            return AttestationPolicy.Rejected($"The attestation format {Refusals.Quote(envelope.Format ?? "")} is not supported.");
        }

        try
        {
            var result = await AttestationVerifier.Create(envelope.Format, new Fido2Configuration()).VerifyAsync(
                (CborMap)CborObject.Decode(envelope.Statement),
                Fido2NetLib.Objects.AuthenticatorData.Parse(envelope.AuthenticatorData),
                clientDataHash);
            return result.Certificates is [_, ..] certificates
                ? new CertificatePath(certificates)
                : AttestationPolicy.Rejected("The authenticator gave no attestation certificate, and this server requires one.");
        }
        catch (Exception e) when (Library.IsRefusal(e))
        {
            var cause = e is Fido2VerificationException ? Refusals.Quote(e.Message) : "it is malformed";
            return AttestationPolicy.Rejected($"The statement in {AttestationObject.Field} does not verify: {cause}.");
        }
    }
}
