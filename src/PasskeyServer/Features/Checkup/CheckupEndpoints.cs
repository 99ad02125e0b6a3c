using Microsoft.AspNetCore.Http.HttpResults;
using PasskeyServer.Contracts;
using PasskeyServer.Platform.Http;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Storage;

namespace PasskeyServer.Features.Checkup;

/// <summary>How this instance is set up and what is failing, for an administrator who has no terminal.</summary>
internal static class CheckupEndpoints
{
    public static void MapCheckup(this IEndpointRouteBuilder routes)
    {
        var admin = routes.MapGroup("/v1/admin").WithTags("Admin").For(Audience.Admin);
        admin.MapGet("/findings", ListFindingsAsync).Named("listFindings", "What 'doctor' would point out, worst first");
        admin.MapGet("/settings", ListSettings).Named("listSettings", "Each variable with its value and source; secrets are masked");
    }

    private static Ok<Page<AdminSetting>> ListSettings(LiveSettings live) =>
        TypedResults.Ok(new Page<AdminSetting>(ShownVariables.Of(live.Variables, live.CurrentValue)));

    // A server that answers has passed the checks of its schema and keys, and the others would reach out to other hosts.
    private static async Task<Ok<Page<AdminFinding>>> ListFindingsAsync(
        LiveSettings live, Database database, AppStore apps, GroupStore groups, Call call)
    {
        var settings = call.Settings;
        (string Topic, IEnumerable<Finding> Findings)[] checks =
        [
            ("variables", MachineChecks.Variables(live)),
            ("machine", MachineChecks.Libraries()),
            ("domain", SiteChecks.Domain(settings.WebAuthn)),
            ("network", SiteChecks.Network(settings)),
            ("certificate", CertificateChecks.Run(settings, call.Now)),
            ("apps", AppChecks.Run(settings.WebAuthn)),
            ("database", await DatabaseChecks.WritableAsync(database)),
            ("openid", await OpenIdChecks.RunAsync(apps, groups, settings)),
            .. await OperationChecks.RunAsync(database, settings),
        ];
        var found =
            from check in checks
            from finding in check.Findings
            where finding.Verdict != Verdict.Ok
            orderby finding.Verdict descending
            let lines = finding.Text.Split('\n', 2)
            select new AdminFinding(finding.Verdict.ToString().ToLowerInvariant(), check.Topic, lines[0], lines.ElementAtOrDefault(1));
        return TypedResults.Ok(new Page<AdminFinding>([.. found]));
    }
}
