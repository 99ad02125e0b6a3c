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

    [JSImport("performPasskeyEffect", Module)]
    public static partial Task<string> PerformPasskeyEffect(int id, string effectJson);

    [JSImport("abortPasskeyEffect", Module)]
    public static partial void AbortPasskeyEffect(int id);

    [JSImport("readValue", Module)]
    public static partial string? ReadValue(string key);

    [JSImport("writeValue", Module)]
    public static partial void WriteValue(string key, string? value);

    /// <returns>What was typed into the static form while the runtime loaded.</returns>
    [JSImport("removeSplash", Module)]
    public static partial string RemoveSplash();

    [JSImport("presentScreen", Module)]
    public static partial void PresentScreen(string title);
}
