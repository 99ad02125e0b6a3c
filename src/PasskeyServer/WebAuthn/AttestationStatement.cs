using Fido2NetLib;
using Fido2NetLib.Cbor;
using PasskeyServer.Http;

namespace PasskeyServer.WebAuthn;

/// <summary>Has Fido2 run the verification procedure of a statement's format (WebAuthn 8).</summary>
internal static class AttestationStatement
{
    /// <summary>The certificates that vouch for the credential. Whether to trust them is still open.</summary>
    public static async Task<Outcome<CertificatePath>> VerifyAsync(AttestationObject envelope, byte[] clientDataHash)
    {
        try
        {
            var result = await AttestationVerifier.Create(envelope.Format ?? "none", new Fido2Configuration()).VerifyAsync(
                (CborMap)CborObject.Decode(envelope.Statement),
                Fido2NetLib.Objects.AuthenticatorData.Parse(envelope.AuthenticatorData),
                clientDataHash);
            return result.Certificates is [_, ..] certificates
                ? new CertificatePath(certificates)
                : AttestationPolicy.Rejected("The authenticator gave no attestation certificate, and this server requires one.");
        }
        catch (Exception e) when (e is not OutOfMemoryException)
        {
            // On malformed input the library lets through whatever its parsers throw.
            var cause = e is Fido2VerificationException ? Refusals.Quote(e.Message) : "it is malformed";
            return AttestationPolicy.Rejected($"The statement in {AttestationObject.Field} does not verify: {cause}.");
        }
    }
}
