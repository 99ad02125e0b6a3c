using System.Security.Cryptography.X509Certificates;
using PasskeyServer.Contracts;
using PasskeyServer.Platform.Http;
using PasskeyServer.Platform.Settings;

namespace PasskeyServer.Domain.WebAuthn;

/// <summary>Decides which models of authenticator may register.</summary>
internal sealed class AttestationPolicy(MetadataCache metadata, TimeProvider clock)
{
    public static ApiError Untrusted =>
        Rejected("The attestation certificate has expired or does not chain to a trusted root. Use an approved authenticator.");

    public static ApiError Rejected(string detail) => new(ErrorCodes.AttestationRejected, detail);

    /// <summary>Whether the authenticator proved its model, or why it may not register.</summary>
    public async Task<Outcome<bool>> JudgeAsync(AttestationObject envelope, Guid aaguid, byte[] clientDataHash, AttestationSettings policy)
    {
        if (policy.DeniedAaguids.Contains(aaguid) || (policy.AllowedAaguids.Count > 0 && !policy.AllowedAaguids.Contains(aaguid)))
        {
            return Rejected($"This model of authenticator ({aaguid}) is not allowed here. Use another.");
        }

        if (!policy.Required)
        {
            return false;
        }

        if ((await AttestationStatement.VerifyAsync(envelope, clientDataHash, policy.Roots)).Failed(out var path, out var error))
        {
            return error;
        }

        using (path)
        {
            return await FindFaultAsync(path, aaguid, policy) is { } fault ? fault : true;
        }
    }

    private async Task<ApiError?> FindFaultAsync(CertificatePath path, Guid aaguid, AttestationSettings policy)
    {
        AuthenticatorModel? model = null;
        if (policy.Metadata is not null)
        {
            // Without the metadata nobody can tell whether a model is revoked, so even a configured root is not enough.
            if (await metadata.GetAsync(policy) is not { } blob)
            {
                const string Detail = "The FIDO metadata could not be loaded; the server's log says why. Try again later.";
                return new ApiError(ErrorCodes.Unavailable, Detail) { RetryAfter = MetadataCache.RetryAfter };
            }

            model = blob.Find(aaguid, path.Signer);
        }

        if (model?.Revocation is { } status)
        {
            return Rejected($"The FIDO metadata lists this model of authenticator as {status}. Use another.");
        }

        X509Certificate2[] anchors = [.. policy.Roots, .. model?.Roots.Value ?? []];
        return path.LeadsTo(anchors, clock.GetUtcNow())
            ? null
            : Untrusted;
    }
}
