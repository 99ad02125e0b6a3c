using PasskeyServer.Contracts;
using PasskeyServer.Http;
using PasskeyServer.Settings;

namespace PasskeyServer.WebAuthn;

/// <summary>Decides which models of authenticator may register.</summary>
internal sealed class AttestationPolicy(TimeProvider clock)
{
    public static ApiError Rejected(string detail) => new(ErrorCodes.AttestationRejected, detail);

    /// <summary>Whether the authenticator proved its model, or why it may not register.</summary>
    public async Task<Outcome<bool>> JudgeAsync(AttestationObject envelope, Guid aaguid, byte[] clientDataHash, AttestationSettings settings)
    {
        if (settings.DeniedAaguids.Contains(aaguid) || (settings.AllowedAaguids.Count > 0 && !settings.AllowedAaguids.Contains(aaguid)))
        {
            return Rejected($"This model of authenticator ({aaguid}) is not allowed here. Use another.");
        }

        if (!settings.Required)
        {
            return false;
        }

        if ((await AttestationStatement.VerifyAsync(envelope, clientDataHash)).Failed(out var path, out var error))
        {
            return error;
        }

        using (path)
        {
            return path.LeadsTo(settings.Roots, clock.GetUtcNow())
                ? true
                : Rejected("The attestation certificate does not chain to a trusted root. Use an approved authenticator.");
        }
    }
}
