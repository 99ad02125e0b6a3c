using System.Reflection;

namespace PasskeyServer.AdminConsole;

public static class KnownEvents
{
    public static IReadOnlyList<string> Types { get; } =
        [.. typeof(EventTypes).GetFields(BindingFlags.Public | BindingFlags.Static).Select(type => (string)type.GetRawConstantValue()!)];
}
