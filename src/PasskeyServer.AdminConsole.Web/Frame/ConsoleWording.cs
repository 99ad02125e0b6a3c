using System.Globalization;
using PasskeyServer.Ui;

namespace PasskeyServer.AdminConsole.Web.Frame;

/// <summary>What the console words beyond <see cref="Wording"/>.</summary>
internal static class ConsoleWording
{
    public static string Number(long value) => Browser.FormatNumber(value);

    public static string ShortDate(DateOnly date) => Browser.FormatDate(date.ToString("O", CultureInfo.InvariantCulture));

    /// <summary>The console's own name for an audit event, or the account page's, or for one of a newer server its type.</summary>
    public static string EventName(string type) => Known($"admin.event.{type}") ?? Known($"event.{type}") ?? type;

    public static string? Known(string key) => Interop.Translate(key) is var text && text != key ? text : null;
}
