using System.Runtime.InteropServices.JavaScript;
using PasskeyServer.Ui;

namespace PasskeyServer.Web.Shell;

/// <summary>What <c>wwwroot/js/interop.js</c> has beyond <see cref="Interop"/>.</summary>
internal static partial class Browser
{
    private const string Module = Interop.Module;

    /// <summary>Completes when the core is needed, with what it starts from.</summary>
    [JSImport("surroundings", Module)]
    public static partial Task<JSObject> Surroundings();

    [JSImport("address", Module)]
    public static partial string Address();

    /// <summary>Calls back when the person changes the address's fragment: by a link, or by Back and Forward.</summary>
    [JSImport("watchAddress", Module)]
    public static partial void WatchAddress([JSMarshalAs<JSType.Function<JSType.String>>] Action<string> changed);

    /// <returns>The fragment, or null where it is one of the server's links.</returns>
    [JSImport("currentPlace", Module)]
    public static partial string? CurrentPlace();

    [JSImport("showPlace", Module)]
    public static partial void ShowPlace(string place, bool asNewEntry);

    [JSImport("forgetLink", Module)]
    public static partial void ForgetLink();

    [JSImport("announceSession", Module)]
    public static partial void AnnounceSession(bool signedIn);

    /// <returns>Whether the page is leaving for where the person came from.</returns>
    [JSImport("goBack", Module)]
    public static partial bool GoBack(bool isAdmin);

    /// <summary>Calls back when the form signs someone in, or has done so, with whether they registered.</summary>
    [JSImport("watchSignIns", Module)]
    public static partial void WatchSignIns([JSMarshalAs<JSType.Function<JSType.Boolean>>] Action<bool> signedIn);

    [JSImport("showForm", Module)]
    public static partial void ShowForm();

    [JSImport("sayOnForm", Module)]
    public static partial void SayOnForm(string? text, string tone);

    [JSImport("hideFront", Module)]
    public static partial void HideFront(bool signedIn);

    [JSImport("downloadText", Module)]
    public static partial void DownloadText(string fileName, string text);
}
