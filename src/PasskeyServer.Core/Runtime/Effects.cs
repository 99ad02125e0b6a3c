namespace PasskeyServer.Core;

/// <summary>The time and key-value effects as commands with typed results.</summary>
public static class Effects
{
    public static Command<DateTimeOffset> Now() => Command.Request(new Effect.Now()).Map(output => ((EffectOutput.Time)output).Now);

    /// <summary>Yields <paramref name="value"/> once the delay has passed.</summary>
    public static Command<T> After<T>(TimeSpan delay, T value) =>
        Command.Request(new Effect.Delay((int)Math.Clamp(delay.TotalMilliseconds, 0, int.MaxValue))).Map(_ => value);

    public static Command<string?> Read(string key) =>
        Command.Request(new Effect.ReadValue(key)).Map(output => ((EffectOutput.StoredValue)output).Value);

    /// <summary>Stores a value, or deletes it if it is null.</summary>
    public static Command<T> Write<T>(string key, string? value) => Command.Notify<T>(new Effect.WriteValue(key, value));
}
