using PasskeyServer.Platform.Settings;
using PasskeyServer.Storage;

namespace PasskeyServer.Features.Checkup;

/// <summary>Finds what needs attention in operation. It reads only the database, so every instance and <c>doctor</c> agree.</summary>
internal static class OperationChecks
{
    public static async Task<(string Topic, IEnumerable<Finding> Findings)[]> RunAsync(Database database, ServerSettings settings)
    {
        var failures = new JobFailureStore(database);
        return
        [
            ("admins", await AdminChecks.RunAsync(database)),
            ("webhooks", (await new WebhookStore(database).ListAsync()).OrderBy(hook => hook.Row.Id).SelectMany(Webhook)),
            ("logouts", (await new FailingLogoutStore(database).ListAsync()).Select(Logouts)),
            ("mail", settings.Mail is null ? [] : Mail(await failures.FindAsync(BackgroundJob.Mail))),
            ("maintenance", Sweep(await failures.FindAsync(BackgroundJob.Sweep))),
            ("maintenance", Scrub(await failures.FindAsync(BackgroundJob.Scrub))),
        ];
    }

    private static Finding[] Webhook(WebhookStatus status)
    {
        // By its host, since the rest of a URL may hold a token.
        var (hook, backlog, nextRetryAt) = status;
        var name = $"The webhook {hook.Id} to {new Uri(hook.Url).Authority}";
        var lastTryFailed = hook.Failures > 0 || hook.RefusedEvents > 0 || hook.LastFailureAt > (hook.LastSuccessAt ?? DateTime.MinValue);
        return (backlog, hook.Paused) switch
        {
            (0, _) => [],
            (_, true) =>
            [
                Finding.Warn(
                    $"{name} is paused, with a backlog of {backlog}. Those events are lost once they are older than audit_retention.",
                    $"Resume it with 'passkey-server webhooks resume {hook.Id}', or delete it."),
            ],
            _ when lastTryFailed || nextRetryAt is not null =>
            [
                Finding.Warn(
                    $"{name} is failing, with a backlog of {backlog}. {hook.LastFailureCause}",
                    $"Fix the receiver or the URL. To try again at once, run: passkey-server webhooks retry {hook.Id}"),
            ],
            _ => [],
        };
    }

    private static Finding Logouts(FailingLogouts app) => Finding.Warn(
        $"Back-channel logouts to the app {app.AppId} are failing, with a backlog of {app.Count}. "
        + "Those people may still be signed in there.",
        "Check the app and its back-channel logout URI. The server's log has the cause.");

    private static Finding[] Mail(JobFailure? failure) => Warn(
        failure, "The last mail failed", "Check smtp_url and smtp_from, then run: passkey-server doctor --mail ADDRESS");

    private static Finding[] Sweep(JobFailure? failure) => Warn(
        failure,
        "Expired data was not deleted",
        "It is tried again every minute. If this stays, check the database's room and permissions.");

    private static Finding[] Scrub(JobFailure? failure) => Warn(
        failure,
        "Erased data may remain on the disk",
        "It is tried again every minute. If this stays, end what else is reading the database.");

    private static Finding[] Warn(JobFailure? failure, string what, string fix) =>
        failure is null ? [] : [Finding.Warn($"{what} ({failure.Time:u}). {failure.Cause.ReplaceLineEndings(" ")}", fix)];
}
