using System.Globalization;
using PasskeyServer.Core;

namespace PasskeyServer.Web.Shell;

/// <summary>Text in the browser's language, from <c>wwwroot/locales</c>, and times in its zone.</summary>
internal static class Wording
{
    public static string T(string key, params object?[] arguments) =>
        string.Format(CultureInfo.InvariantCulture, Browser.Translate(key), arguments);

    public static string T(Message message) => T($"message.{message.Key}", message.Argument ?? "");

    public static string? Address(string? ip) => ip is null ? null : T("address", ip);

    public static string Day(DateTime time) => Format(time, "day");

    public static string DayAndTime(DateTime time) => Format(time, "dayAndTime");

    private static string Format(DateTime time, string style) =>
        Browser.FormatTime((time.ToUniversalTime() - DateTime.UnixEpoch).TotalMilliseconds, style);
}
