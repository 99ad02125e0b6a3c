using System.Globalization;
using PasskeyServer.Core;

namespace PasskeyServer.Ui;

/// <summary>Text in the browser's language, from the page's catalog, and times in its zone.</summary>
public static class Wording
{
    public static string T(string key, params object?[] arguments) =>
        string.Format(CultureInfo.InvariantCulture, Interop.Translate(key), arguments);

    public static string T(Message message) => T($"message.{message.Key}", message.Argument ?? "");

    public static string? Address(string? ip) => ip is null ? null : T("address", ip);

    public static string Day(DateTime time) => Format(time, "day");

    public static string DayAndTime(DateTime time) => Format(time, "dayAndTime");

    private static string Format(DateTime time, string style) =>
        Interop.FormatTime((time.ToUniversalTime() - DateTime.UnixEpoch).TotalMilliseconds, style);
}
