using System.Runtime.InteropServices.JavaScript;

namespace PasskeyServer.Web.Shell;

/// <summary>The functions of <c>wwwroot/js/interop.js</c>.</summary>
internal static partial class Browser
{
    public const string Module = "interop";

    [JSImport("loadCatalog", Module)]
    public static partial Task LoadCatalog();

    [JSImport("translate", Module)]
    public static partial string Translate(string key);

    [JSImport("formatTime", Module)]
    public static partial string FormatTime(double unixMilliseconds, string style);

    /// <summary>Completes when the core is needed, with what it starts from.</summary>
    [JSImport("surroundings", Module)]
    public static partial Task<JSObject> Surroundings();

    /// <returns>An object with <c>status</c> and <c>body</c>, if there was an answer.</returns>
    [JSImport("performHttp", Module)]
    public static partial Task<JSObject> PerformHttp(int id, string method, string url, string[] headers, bool cookies, string? body);

    /// <returns>The effect's output as JSON, or null for a signal.</returns>
    [JSImport("performPasskey", Module)]
    public static partial Task<string?> PerformPasskeyEffect(int id, string effectJson);

    [JSImport("abort", Module)]
    public static partial void AbortEffect(int id);

    [JSImport("readValue", Module)]
    public static partial string? ReadValue(string key);

    [JSImport("writeValue", Module)]
    public static partial void WriteValue(string key, string? value);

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

    [JSImport("watchWaking", Module)]
    public static partial void WatchWaking([JSMarshalAs<JSType.Function>] Action woke);

    [JSImport("announceSession", Module)]
    public static partial void AnnounceSession(bool signedIn);

    /// <returns>Whether the page is leaving for where the person came from.</returns>
    [JSImport("goBack", Module)]
    public static partial bool GoBack();

    /// <summary>Calls back when the form signs someone in, or has done so, with whether they registered.</summary>
    [JSImport("watchSignIns", Module)]
    public static partial void WatchSignIns([JSMarshalAs<JSType.Function<JSType.Boolean>>] Action<bool> signedIn);

    [JSImport("showForm", Module)]
    public static partial void ShowForm();

    [JSImport("sayOnForm", Module)]
    public static partial void SayOnForm(string? text, string tone);

    [JSImport("hideFront", Module)]
    public static partial void HideFront(bool signedIn);

    [JSImport("presentScreen", Module)]
    public static partial void PresentScreen(string title);

    [JSImport("presentDialog", Module)]
    public static partial void PresentDialog(bool open);

    /// <returns>Whether the browser allowed it.</returns>
    [JSImport("copyText", Module)]
    public static partial Task<bool> CopyText(string text);

    [JSImport("downloadText", Module)]
    public static partial void DownloadText(string fileName, string text);
}
