using System.Runtime.InteropServices.JavaScript;
using PasskeyServer.Ui;

[assembly: System.Runtime.Versioning.SupportedOSPlatform("browser")]

namespace PasskeyServer.AdminConsole.Web.Frame;

/// <summary>What <c>wwwroot/console/interop.js</c> has beyond <see cref="Interop"/>.</summary>
internal static partial class Browser
{
    public static string SiteName => Site("name");

    public static string PublicUrl => Site("url");

    [JSImport("address", Interop.Module)]
    public static partial string Address();

    [JSImport("showAddress", Interop.Module)]
    public static partial void ShowAddress(string address, bool asNewEntry);

    /// <summary>Calls back with the address of a link that was followed, or one that Back or Forward came to.</summary>
    [JSImport("watchAddress", Interop.Module)]
    public static partial void WatchAddress([JSMarshalAs<JSType.Function<JSType.String>>] Action<string> moved);

    [JSImport("focusHeading", Interop.Module)]
    public static partial void FocusHeading();

    [JSImport("formatNumber", Interop.Module)]
    public static partial string FormatNumber(double value);

    [JSImport("formatDate", Interop.Module)]
    public static partial string FormatDate(string isoDate);

    [JSImport("site", Interop.Module)]
    private static partial string Site(string fact);
}
