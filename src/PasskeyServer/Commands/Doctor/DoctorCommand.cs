using System.CommandLine;
using PasskeyServer.Features.Branding;
using PasskeyServer.Platform.Terminal;

namespace PasskeyServer.Commands.Doctor;

internal static class DoctorCommand
{
    private const int TopicWidth = 12;

    public static Command Create(CommandContext context)
    {
        var command = new Command("doctor", "Check the domain, the certificate, the apps, the database and the keys. It changes nothing.");
        command.SetAction(async (arguments, _) =>
        {
            var live = context.LoadSettings(arguments);
            var (settings, now) = (live.CurrentValue, context.Clock.GetUtcNow());
            await using var server = context.BuildServer(live);
            List<Verdict> verdicts = [];
            void Print(string topic, IEnumerable<Finding> findings)
            {
                foreach (var finding in findings)
                {
                    verdicts.Add(finding.Verdict);
                    Write(context.Out, topic, finding);
                }
            }

            Print("variables", MachineChecks.Variables(live.Sources));
            Print("machine", MachineChecks.Libraries());
            Print("domain", SiteChecks.Domain(settings.WebAuthn));
            Print("network", SiteChecks.Network(settings));
            Print("certificate", CertificateChecks.Run(settings, now));
            Print("branding", BrandingNotices.Of(settings).Select(notice => new Finding(Verdict.Warn, notice)));
            Print("apps", AppChecks.Run(settings.WebAuthn));
            Print("attestation", await AttestationChecks.RunAsync(settings.WebAuthn.Attestation, now));
            var (database, hasTables) = await StoreChecks.DatabaseAsync(server.Services, settings);
            Print("database", database);
            Print("keys", hasTables ? [await StoreChecks.KeysAsync(server.Services, settings.Storage)] : []);

            var (failures, warnings) =
                (verdicts.Count(verdict => verdict == Verdict.Fail), verdicts.Count(verdict => verdict == Verdict.Warn));
            context.Out.WriteLine(failures + warnings == 0 ? "All is well." : $"{failures} to mend, {warnings} to look at.");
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
