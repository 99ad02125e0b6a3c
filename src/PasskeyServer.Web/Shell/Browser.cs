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

    /// <returns>The core's start event, as JSON.</returns>
    [JSImport("startEvent", Module)]
    public static partial Task<string> StartEvent(string serverUrl);

    /// <returns>The effect's output as JSON, or null for a signal.</returns>
    [JSImport("perform", Module)]
    public static partial Task<string?> PerformEffect(int id, string effectJson);

    [JSImport("abort", Module)]
    public static partial void AbortEffect(int id);

    [JSImport("readValue", Module)]
    public static partial string? ReadValue(string key);

    [JSImport("writeValue", Module)]
    public static partial void WriteValue(string key, string? value);

    /// <summary>Calls back with the page's address now, and whenever its fragment changes.</summary>
    [JSImport("watchLinks", Module)]
    public static partial void WatchLinks([JSMarshalAs<JSType.Function<JSType.String>>] Action<string> opened);

    [JSImport("forgetLink", Module)]
    public static partial void ForgetLink();

    [JSImport("watchWaking", Module)]
    public static partial void WatchWaking([JSMarshalAs<JSType.Function>] Action woke);

    [JSImport("announceSession", Module)]
    public static partial void AnnounceSession(bool signedIn);

    /// <returns>What was typed into the static form while the runtime loaded.</returns>
    [JSImport("removeSplash", Module)]
    public static partial string RemoveSplash();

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
