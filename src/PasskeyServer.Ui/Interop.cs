using System.Runtime.InteropServices.JavaScript;

[assembly: System.Runtime.Versioning.SupportedOSPlatform("browser")]

namespace PasskeyServer.Ui;

/// <summary>What the script of each page offers: the account's <c>js/interop.js</c>, and the console's <c>console/interop.js</c>.</summary>
public static partial class Interop
{
    public const string Module = "interop";

    [JSImport("loadCatalog", Module)]
    public static partial Task LoadCatalog();

    [JSImport("translate", Module)]
    public static partial string Translate(string key);

    [JSImport("formatTime", Module)]
    public static partial string FormatTime(double unixMilliseconds, string style);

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

    [JSImport("watchWaking", Module)]
    public static partial void WatchWaking([JSMarshalAs<JSType.Function>] Action woke);

    [JSImport("presentScreen", Module)]
    public static partial void PresentScreen(string title);

    [JSImport("presentDialog", Module)]
    public static partial void PresentDialog(bool open);

    /// <returns>Whether the browser allowed it.</returns>
    [JSImport("copyText", Module)]
    public static partial Task<bool> CopyText(string text);
}
