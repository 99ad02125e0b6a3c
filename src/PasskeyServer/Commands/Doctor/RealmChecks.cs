using PasskeyServer.Features.Checkup;
using PasskeyServer.Hosting.Realms;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Variables;

namespace PasskeyServer.Commands.Doctor;

/// <summary>Whether each file in <c>realms_dir</c> would be served. A realm's own checks are run with <c>--realm</c>.</summary>
internal static class RealmChecks
{
    public static IEnumerable<Finding> Run(LiveSettings server)
    {
        try
        {
            return server.CurrentValue.Hosting.RealmsDir is { } path ? Run(server, new RealmFolder(path)) : [];
        }
        catch (VariableException fault)
        {
            return [new Finding(Verdict.Fail, fault.Message)];
        }
    }

    private static IEnumerable<Finding> Run(LiveSettings server, RealmFolder folder)
    {
        var realms = folder.ReadAll(server);
        foreach (var realm in realms.Where(realm => realm.Problems.Count > 0))
        {
            yield return Finding.Fail($"The realm {realm.Name} is refused.", string.Join('\n', realm.Problems));
        }

        foreach (var stray in folder.Strays)
        {
            yield return new Finding(Verdict.Warn, stray.ToString());
        }

        List<ServerSettings> served = [.. realms.Where(realm => realm.Problems.Count == 0).Select(realm => realm.Settings!.CurrentValue)];
        yield return Finding.Ok($"Valid realms: {served.Count}. To check one, run: passkey-server --realm NAME doctor");

        if (IsLocal(server.CurrentValue) && server.CurrentValue.Access.Registration == RegistrationMode.Open && !served.All(IsLocal))
        {
            yield return Finding.Warn(
                $"Whoever can send the Host {WebNames.HostOf(server.CurrentValue.WebAuthn.PublicUrl)} can register in the default realm.",
                "If you do not use it, set registration to invite.");
        }
    }

    private static bool IsLocal(ServerSettings settings) => WebNames.IsLocalhost(settings.WebAuthn.RpId);
}
