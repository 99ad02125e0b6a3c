using PasskeyServer.Domain.Users;
using PasskeyServer.Domain.WebAuthn;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Variables.Providers;

namespace PasskeyServer.Features.Checkup;

internal static class MachineChecks
{
    public static IEnumerable<Finding> Variables(LiveSettings settings)
    {
        yield return Finding.Ok("Every variable is valid.");
        foreach (var notice in settings.CurrentValue.Notices)
        {
            yield return new Finding(Verdict.Warn, notice.ToString());
        }

        // The start lets these pass, since another program may share the file.
        foreach (var key in settings.Sources.DotEnv.Keys)
        {
            var name = key.ToLowerInvariant().Replace("passkey_", "", StringComparison.Ordinal);
            if (VariableSources.Manifest.Variables.ContainsKey(name))
            {
                yield return Finding.Warn(
                    $"{key} in .env is ignored.", $"If it is meant for this server, write {PrefixedKeyProvider.KeyOf(name)}.");
            }
        }
    }

    public static IEnumerable<Finding> Libraries()
    {
        yield return Names.CanFold
            ? Finding.Ok("ICU is there, to compare usernames.")
            : Finding.Fail("Usernames cannot be compared without ICU.", "Install libicu, and unset DOTNET_SYSTEM_GLOBALIZATION_INVARIANT.");
        yield return Algorithms.EdDsaFault is { } fault
            ? Finding.Warn(
                $"EdDSA is not offered, since libsodium did not load: {fault}", "To offer it, use a system with glibc on x64 or Arm64.")
            : Finding.Ok("libsodium is there, for EdDSA.");
    }
}
