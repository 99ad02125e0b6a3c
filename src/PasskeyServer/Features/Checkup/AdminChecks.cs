using PasskeyServer.Storage;

namespace PasskeyServer.Features.Checkup;

/// <summary>Lists what former admins have left that still works.</summary>
internal static class AdminChecks
{
    public static async Task<IEnumerable<Finding>> RunAsync(Database database) => (await database.ListUnreviewedAsync()).Select(Review);

    private static Finding Review(UnreviewedSecret secret)
    {
        var (id, who) = (secret.SubjectId, secret.AdminName ?? $"the erased user {secret.AdminId}");
        var by = $"by {who}, who was later demoted, disabled, reset or erased.";
        return secret.AppId is { } app
            ? Finding.Warn(
                $"The secret {id} of the app {app} was made {by}",
                $"Check the app's settings, give it a new secret, and then run: passkey-server apps remove-secret {app} {id}")
            : Finding.Warn(
                $"The URL or the secret of the webhook {id} was set {by}",
                "Check its URL. Then delete it, or rotate its secret, give the new one to the receiver, and run: "
                + $"passkey-server webhooks revoke-old-secrets {id}");
    }
}
