using PasskeyServer.Hosting.Realms;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Platform.Terminal;
using PasskeyServer.Variables;

namespace PasskeyServer.Commands;

/// <summary>Finds what <c>--realm</c> names.</summary>
internal static class RealmChoice
{
    public static StartupException NoFolder() => new(
        "Realms are off. Name a folder for their files, such as PASSKEY_VARIABLE_REALMS_DIR=realms, and restart the server.",
        ExitCodes.Usage);

    /// <summary>None if realms are off. It needs no other variable to be right.</summary>
    public static string? FolderOf(VariableSet server, SettingFiles files) =>
        server.Component("hosting", []).ReadOptional("realms_dir", files.FullPath);

    public static VariableSources Sources(VariableSources server, string? given)
    {
        if (given is null || given.Equals(RealmFolder.DefaultName, StringComparison.OrdinalIgnoreCase))
        {
            return server;
        }

        var (variables, name) = (server.Read(), given.ToLowerInvariant());
        VariableException.ThrowIfAny(variables.Problems);
        var files = new RealmFolder(FolderOf(variables, new SettingFiles(server.CurrentDirectory)) ?? throw NoFolder()).Files;
        return files.TryGetValue(name, out var path)
            ? server.ForRealm(name, path, variables)
            : throw new StartupException(
                $"There is no realm '{given}'.{Spelling.DidYouMean(name, files.Keys)} To see them, run: passkey-server realms list",
                ExitCodes.Usage);
    }

    /// <summary>A realm that the server would refuse may name another's database, which no command must then touch.</summary>
    public static void RefuseConflicts(VariableSources serverSources, string realm) =>
        VariableException.ThrowIfAny([.. ReadAll(serverSources).Where(other => other.Name == realm).SelectMany(own => own.Problems)]);

    /// <summary>The realm that would be served with this <c>rp_id</c>, if one would.</summary>
    public static string? OwnerOf(VariableSources serverSources, string rpId) =>
        ReadAll(serverSources).FirstOrDefault(realm => realm.Problems is [] && realm.Settings!.CurrentValue.WebAuthn.RpId == rpId)?.Name;

    private static IEnumerable<RealmReading> ReadAll(VariableSources serverSources)
    {
        var server = new LiveSettings(serverSources);
        return new RealmFolder(server.CurrentValue.Hosting.RealmsDir!).ReadAll(server).Prepend(new(RealmFolder.DefaultName, server, []));
    }
}
