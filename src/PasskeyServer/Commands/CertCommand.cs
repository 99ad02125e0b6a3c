using System.CommandLine;
using System.Net;
using System.Text;
using PasskeyServer.Hosting;
using PasskeyServer.Hosting.Realms;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Platform.Terminal;
using PasskeyServer.Storage;
using PasskeyServer.Variables;

namespace PasskeyServer.Commands;

internal static class CertCommand
{
    public static Command Create(CommandContext context)
    {
        var further =
            new Argument<string[]>("names") { Description = "Domains or IP addresses, besides localhost and the configured ones." };
        var force = new Option<bool>("--force") { Description = "Replace the files that are there." };
        var command = new Command("cert", "Make a certificate and its own CA, for HTTPS in development.") { further, force };
        command.SetAction(arguments =>
        {
            // Not the whole settings: they may be wrong only for want of these files.
            var variables = context.Sources(arguments).Read();
            List<VariableProblem> problems = [.. variables.Problems];
            var (hosting, files) = (variables.Component("hosting", problems), new SettingFiles(context.CurrentDirectory));
            var (certificate, key) = (hosting.Read("certificate", files.FullPath), hosting.Read("certificate_key", files.FullPath));
            string[] names =
            [
                .. ConfiguredNames(variables, problems)
                    .Union(NamesOfSharers(context.ServerSources(arguments), certificate, files))
                    .Union(arguments.GetValue(further)!.Select(ParseName)),
            ];
            VariableException.ThrowIfAny(problems);

            var authority = Write(LocalCertificates.Issue(names, context.Clock.GetUtcNow()), certificate!, key!, arguments.GetValue(force));
            context.Out.WriteLine(Advice(names, certificate!, key!, authority));
        });
        return command;
    }

    private static IEnumerable<string> ConfiguredNames(VariableSet variables, List<VariableProblem> problems)
    {
        var webAuthn = variables.Component("webauthn", problems);
        string?[] names =
        [
            "localhost",
            "127.0.0.1",
            "::1",
            variables.Component("deployment", problems).Read("local", WebNames.Domain),
            webAuthn.Read("rp_id", WebNames.Domain),
            webAuthn.ReadOptional("public_url", text => WebNames.HostOf(WebNames.Origin(text))),
        ];
        return names.OfType<string>();
    }

    // Realms inherit the server's certificate, and a new one must not leave any of them out.
    private static IEnumerable<string> NamesOfSharers(VariableSources sources, string? certificate, SettingFiles files)
    {
        var server = sources.Read();
        var realms = RealmChoice.FolderOf(server, files) is { } path && Directory.Exists(path) ? new RealmFolder(path).Files.ToList() : [];
        return realms.Select(realm => sources.ForRealm(realm.Key, realm.Value, server).Read()).Prepend(server)
            .Where(variables => variables.Component("hosting", []).Read("certificate", files.FullPath) == certificate)
            .SelectMany(variables => ConfiguredNames(variables, []));
    }

    private static string ParseName(string text)
    {
        try
        {
            return IPAddress.TryParse(text, out var address) ? address.ToString() : WebNames.Domain(text);
        }
        catch (FormatException fault)
        {
            throw new StartupException(fault.Message, ExitCodes.Usage);
        }
    }

    /// <summary>Gives the path of the authority's certificate.</summary>
    private static string Write(LocalCertificates made, string certificate, string key, bool force)
    {
        var authority = Path.Combine(Path.GetDirectoryName(certificate)!, "ca.pem");
        string[] paths = [certificate, key, authority];
        if (paths.Distinct().Count() < paths.Length)
        {
            throw new StartupException("tls_cert and tls_key must name two files, neither of them ca.pem. Change one.", ExitCodes.Usage);
        }

        if (!force && Array.Find(paths, File.Exists) is { } existing)
        {
            throw new StartupException($"{existing} exists, and was left as it is. Add --force to replace it.", ExitCodes.Failed);
        }

        Array.ForEach(paths, path => Directory.CreateDirectory(Path.GetDirectoryName(path)!));
        // A file that is only overwritten would keep the permissions of the old one.
        File.Delete(key);
        using (var file = PrivateFiles.Open(key, FileMode.CreateNew))
        {
            file.Write(Encoding.ASCII.GetBytes(made.Key));
        }

        File.WriteAllText(certificate, made.Certificate);
        File.WriteAllText(authority, made.Authority);
        return authority;
    }

    private static string Advice(string[] names, string certificate, string key, string authority) => $"""
        Made a certificate for {string.Join(", ", names)}, good for {LocalCertificates.Days} days:
          {certificate}
          {key}
        Unless listen says otherwise, the server now starts on {ListenAddress.DefaultHttps}.

        Browsers offer passkeys only once they trust its authority, whose key was not kept:
          macOS            security add-trusted-cert -k ~/Library/Keychains/login.keychain-db "{authority}"
          Windows          certutil -user -addstore Root "{authority}"
          Debian, Ubuntu   sudo cp "{authority}" /usr/local/share/ca-certificates/passkey-server.crt && sudo update-ca-certificates
          Chrome on Linux  import it at chrome://certificate-manager
          Firefox          import it under Settings, Certificates, Authorities
        """;
}
