using System.Security.Cryptography.X509Certificates;
using Fido2NetLib;
using Fido2NetLib.Cbor;
using PasskeyServer.Platform.Http;

namespace PasskeyServer.Domain.WebAuthn;

/// <summary>Has Fido2 run the verification procedure of a statement's format (WebAuthn 8).</summary>
internal static class AttestationStatement
{
    /// <summary>The certificates that vouch for the credential. Whether to trust them is still open.</summary>
    public static async Task<Outcome<CertificatePath>> VerifyAsync(
        AttestationObject envelope, byte[] clientDataHash, IReadOnlyList<X509Certificate2> roots)
    {
        // Fido2 also knows SafetyNet, which Level 3 deprecates, and App Attest, which is not WebAuthn.
        if (envelope.Format is not ("none" or "packed" or "tpm" or "android-key" or "fido-u2f" or "apple"))
        {
            return AttestationPolicy.Rejected($"The attestation format {Refusals.Quote(envelope.Format ?? "")} is not supported.");
        }

        try
        {
            var statement = (CborMap)CborObject.Decode(envelope.Statement);
            using var appleRoot = envelope.Format == "apple" ? AdaptApple(ref statement, roots) : null;
            var configuration = new Fido2Configuration { AppleWebAuthnRootCertificate = appleRoot };
            var result = await AttestationVerifier.Create(envelope.Format, configuration).VerifyAsync(
                statement,
                Fido2NetLib.Objects.AuthenticatorData.Parse(envelope.AuthenticatorData),
                clientDataHash);
            return result.Certificates is [_, ..] certificates
                ? new CertificatePath(certificates)
                : AttestationPolicy.Rejected("The authenticator gave no attestation certificate, and this server requires one.");
        }
        catch (Fido2VerificationException e) when (e.Message.StartsWith("Failed to build chain", StringComparison.Ordinal))
        {
            return AttestationPolicy.Untrusted;
        }
        catch (Exception e) when (Library.IsRefusal(e))
        {
            var cause = e is Fido2VerificationException ? Refusals.Quote(e.Message) : "it is malformed";
            return AttestationPolicy.Rejected($"The statement in {AttestationObject.Field} does not verify: {cause}.");
        }
    }

    // For this format alone, Fido2 wants two certificates and builds a chain of its own, to one root, which by default is Apple's.
    // It gets whichever root the chain ends in, even one that came with the statement: the policy decides on trust afterwards.
    private static X509Certificate2? AdaptApple(ref CborMap statement, IReadOnlyList<X509Certificate2> roots)
    {
        if (statement["x5c"] is not CborArray { Length: > 0 } sent)
        {
            return null;
        }

        if (sent.Length == 1)
        {
            statement = new CborMap { { "x5c", new CborArray { sent[0], sent[0] } } };
        }

        using var path = new CertificatePath([.. sent.Select(der => X509CertificateLoader.LoadCertificate((byte[])der))]);
        return path.FindRoot(roots);
    }
}
