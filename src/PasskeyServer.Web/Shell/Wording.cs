using PasskeyServer.Core;

namespace PasskeyServer.Web.Shell;

/// <summary>Text in the browser's language, from <c>wwwroot/locales</c>.</summary>
internal static class Wording
{
    public static string T(string key, string? argument = null) => Browser.Translate(key).Replace("{0}", argument, StringComparison.Ordinal);

    public static string T(Message message) => T($"message.{message.Key}", message.Argument);
}
