using System.Text.RegularExpressions;

namespace PasskeyServer.Platform.Terminal;

/// <summary>A text names a command as <c>passkey-server users list</c>, and knows no realm. That is added where it is shown.</summary>
internal static partial class CommandHints
{
    public const string RealmOption = "--realm";

    /// <summary>Pasted without the option, the command would work on the default realm's data.</summary>
    public static string InRealm(string text, string? realm) =>
        realm is null ? text : Program().Replace(text, $"$0{RealmOption} {realm} ");

    [GeneratedRegex(@"(?<![\w/.-])passkey-server (?=[a-z])(?!realms )")]
    private static partial Regex Program();
}
