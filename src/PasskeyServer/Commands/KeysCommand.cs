using System.CommandLine;
using PasskeyServer.Domain.Keys;
using PasskeyServer.Platform.Terminal;
using PasskeyServer.Storage;

namespace PasskeyServer.Commands;

internal static class KeysCommand
{
    public static Command Create(CommandContext context) =>
        new("keys", "Replace the server's own keys.") { Rotate(context), Reset(context) };

    private static Command Rotate(CommandContext context)
    {
        var delay = DurationOption.Create(
            "--delay", $"How long the key is published before it signs; {KeyRotation.DefaultDelay.TotalMinutes}m by default.", least: 0);
        var command = new Command("rotate", "Add a new key for signing tokens. No token or session stops working.") { delay };
        return AdminTask.Define(context, command, async task =>
        {
            var key = await task.Get<KeyRotation>().RotateAsync(task.Arguments.GetValue(delay) ?? KeyRotation.DefaultDelay, task.Call);
            context.Out.WriteLine($"Key {key.Id} is published now, and signs from {key.ActiveFrom:u}.");
            context.Out.WriteLine("The old key stays published until its tokens have expired.");
        });
    }

    private static Command Reset(CommandContext context)
    {
        var command = new Command("reset", "Replace every key at once, after secret_key was lost or leaked.");
        return AdminTask.Define(context, command, async task =>
        {
            var lostHashKey = await task.Get<KeyRotation>().ResetAsync(task.Call);
            context.Out.WriteLine("The keys are new. Accounts, passkeys, sessions and recovery codes are as they were.");
            context.Out.WriteLine("Access tokens must be refreshed, and ceremonies that were open must begin again.");
            if (lostHashKey)
            {
                context.Out.WriteLine("Without the old secret, the names of erased and renamed users are no longer reserved.");
                context.Out.WriteLine("Invitations that an admin key made under version 1.1.0 or earlier end too.");
            }

            foreach (var hook in await task.Get<WebhookStore>().ListAsync())
            {
                var hint = $"A webhook waits for a new secret: passkey-server webhooks rotate-secret {hook.Row.Id}";
                context.Out.WriteLine(CommandHints.InRealm(hint, task.Call.Settings.Realm));
            }
        });
    }
}
