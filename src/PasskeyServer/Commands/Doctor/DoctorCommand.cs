using System.CommandLine;
using PasskeyServer.Contracts;
using PasskeyServer.Features.Branding;
using PasskeyServer.Features.Checkup;
using PasskeyServer.Platform.Terminal;
using PasskeyServer.Storage;

namespace PasskeyServer.Commands.Doctor;

internal static class DoctorCommand
{
    private const int TopicWidth = 12;

    public static Command Create(CommandContext context)
    {
        var mail = new Option<string>("--mail") { Description = "Also send a test mail to this address.", HelpName = "address" };
        var command = new Command("doctor", "Check the domain, the certificate, the apps, the database, the keys and deliveries.") { mail };
        command.SetAction(async (arguments, cancellation) =>
        {
            EmailAddress? recipient = null;
            if (arguments.GetValue(mail) is { } text && !EmailAddress.TryParse(text, out recipient, out _))
            {
                throw new StartupException("--mail needs an e-mail address, such as ada@example.org.", ExitCodes.Usage);
            }

            var live = context.LoadSettings(arguments, printNotices: false);
            var (settings, now) = (live.CurrentValue, context.Clock.GetUtcNow());
            await using var server = context.BuildServer(live);
            List<Verdict> verdicts = [];
            void Print(string topic, IEnumerable<Finding> findings)
            {
                foreach (var finding in findings)
                {
                    verdicts.Add(finding.Verdict);
                    Write(context.Out, topic, finding with { Text = CommandHints.InRealm(finding.Text, settings.Realm) });
                }
            }

            Print("variables", MachineChecks.Variables(live));
            Print("machine", MachineChecks.Libraries());
            Print("domain", SiteChecks.Domain(settings.WebAuthn));
            Print("network", SiteChecks.Network(settings));
            Print("certificate", CertificateChecks.Run(settings, now));
            Print("realms", RealmChecks.Run(live));
            Print("branding", BrandingNotices.Of(settings).Select(notice => new Finding(Verdict.Warn, notice)));
            Print("apps", AppChecks.Run(settings.WebAuthn));
            var claim = context.ClaimOn(server.Services.GetRequiredService<Database>(), settings, arguments);
            var (database, hasTables) = await StoreChecks.DatabaseAsync(server.Services, settings, claim);
            Print("database", database);
            Print("keys", hasTables ? [await StoreChecks.KeysAsync(server.Services, settings.Storage)] : []);
            var shared = hasTables ? server.Services.GetRequiredService<Database>() : null;
            Print("attestation", await AttestationChecks.RunAsync(settings.WebAuthn.Attestation, context.Clock, shared));
            Print("mail", recipient is null ? [] : [await MailChecks.SendAsync(recipient, settings, shared, cancellation)]);
            Print("openid", shared is null ? [] : await OpenIdChecks.RunAsync(new AppStore(shared), new GroupStore(shared), settings));
            foreach (var (topic, findings) in shared is null ? [] : await OperationChecks.RunAsync(shared, settings))
            {
                Print(topic, findings);
            }

            var (failures, warnings) =
                (verdicts.Count(verdict => verdict == Verdict.Fail), verdicts.Count(verdict => verdict == Verdict.Warn));
            context.Out.WriteLine(failures + warnings == 0 ? "All is well." : $"{failures} to fix, {warnings} to look at.");
            return failures == 0 ? ExitCodes.Done : ExitCodes.Failed;
        });
        return command;
    }

    private static void Write(TextWriter output, string topic, Finding finding)
    {
        var margin = $"{finding.Verdict.ToString().ToLowerInvariant(),-4}  {topic,-TopicWidth} ";
        foreach (var line in finding.Text.Split('\n'))
        {
            output.WriteLine(margin + TerminalText.Escape(line));
            margin = new string(' ', margin.Length);
        }
    }
}
