using Microsoft.Extensions.Logging.Abstractions;
using PasskeyServer.Domain.WebAuthn;
using PasskeyServer.Features.Checkup;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Storage;

namespace PasskeyServer.Commands.Doctor;

internal static class AttestationChecks
{
    /// <param name="database">Through it, the check shares the servers' download.</param>
    public static async Task<Finding[]> RunAsync(AttestationSettings attestation, TimeProvider clock, Database? database)
    {
        if (attestation.Metadata is null)
        {
            return [];
        }

        if (!attestation.Required)
        {
            return [Finding.Warn("fido_mds decides nothing while attestation is none.", "Set attestation to required, or unset fido_mds.")];
        }

        var (blob, due, fault) = await new MetadataCache(clock, NullLogger<MetadataCache>.Instance, database).CurrentAsync(attestation);
        var fix = "Check fido_mds and fido_mds_roots." + (attestation.Metadata.IsFile ? "" : $" The server asks again from {due:u}.");
        return
        [
            blob is null ? Finding.Fail($"The metadata at fido_mds cannot be used: {fault}", fix)
            : fault is null ? Finding.Ok($"The metadata from fido_mds is number {blob.Number}, and its signature holds.")
            : Finding.Warn($"Number {blob.Number} of the metadata stays in use, since a refresh failed: {fault}", fix),
        ];
    }
}
