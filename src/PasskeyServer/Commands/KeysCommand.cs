using System.CommandLine;
using PasskeyServer.Domain.Keys;
using PasskeyServer.Platform.Terminal;

namespace PasskeyServer.Commands;

internal static class KeysCommand
{
    public static Command Create(CommandContext context) =>
        new("keys", "Replace the server's own keys.") { Rotate(context), Reset(context) };

    private static Command Rotate(CommandContext context)
    {
        var delay = new Option<int>("--delay")
        {
            Description = "Seconds for which the new key is published before it signs.",
            DefaultValueFactory = _ => (int)KeyRotation.DefaultDelay.TotalSeconds,
        };
        var command = new Command("rotate", "Add a new key for signing tokens. No token or session stops working.") { delay };
        return AdminTask.Define(context, command, async task =>
        {
            var seconds = task.Arguments.GetValue(delay);
            var key = seconds >= 0
                ? await task.Get<KeyRotation>().RotateAsync(TimeSpan.FromSeconds(seconds), task.Call)
                : throw new StartupException("--delay cannot be negative.", ExitCodes.Usage);
            context.Out.WriteLine($"Key {key.Id} is published now, and signs from {key.ActiveFrom:u}.");
            context.Out.WriteLine("The old key stays published until its tokens have expired.");
        });
    }

    private static Command Reset(CommandContext context)
    {
        var command = new Command("reset", "Replace every key at once, after secret_key was lost or leaked.");
        return AdminTask.Define(context, command, async task =>
        {
            await task.Get<KeyRotation>().ResetAsync(task.Call);
            context.Out.WriteLine("The keys are new. Accounts, passkeys, sessions and recovery codes are as they were.");
            context.Out.WriteLine("Access tokens must be refreshed, and ceremonies that were open must begin again.");
        });
    }
}
