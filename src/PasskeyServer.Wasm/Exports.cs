using System.Runtime.InteropServices.JavaScript;
using System.Runtime.Versioning;
using PasskeyServer.Core.Bridge;

[assembly: SupportedOSPlatform("browser")]

namespace PasskeyServer.Wasm;

/// <summary>The bridge as JavaScript sees it. A page has one runtime, so its cores are told apart by handle.</summary>
internal static partial class Exports
{
    private static readonly Dictionary<int, CoreBridge> s_cores = [];
    private static int s_lastHandle;

    [JSExport]
    public static int Create()
    {
        s_cores[++s_lastHandle] = new CoreBridge();
        return s_lastHandle;
    }

    [JSExport]
    public static void Free(int core) => s_cores.Remove(core);

    [JSExport]
    public static string ProcessEvent(int core, string eventJson) => s_cores[core].ProcessEvent(eventJson);

    [JSExport]
    public static string HandleResponse(int core, int id, string outputJson) => s_cores[core].HandleResponse(id, outputJson);

    [JSExport]
    public static string View(int core) => s_cores[core].View();

    // The SDK builds only programs. Nothing runs this one.
    private static void Main()
    {
    }
}
