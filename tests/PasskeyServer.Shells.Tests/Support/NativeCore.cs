using System.Runtime.InteropServices;
using System.Text;

namespace PasskeyServer.Shells.Tests.Support;

/// <summary>The published native library, called as <c>passkey_core.h</c> declares it.</summary>
internal sealed class NativeCore(nint library)
{
    private delegate ulong CreateCall();

    private delegate void FreeCall(ulong core);

    private delegate nint EventCall(ulong core, byte[]? json);

    private delegate nint ResponseCall(ulong core, int id, byte[]? json);

    private delegate nint ViewCall(ulong core);

    private delegate void FreeStringCall(nint text);

    public static async Task<NativeCore> LoadAsync() =>
        new(NativeLibrary.Load(Path.Combine(await Built.NativeAsync(), $"libpasskey_core.{(OperatingSystem.IsMacOS() ? "dylib" : "so")}")));

    public static byte[] Text(string json) => Encoding.UTF8.GetBytes($"{json}\0");

    public ulong Create() => Export<CreateCall>("create")();

    public void Free(ulong core) => Export<FreeCall>("free")(core);

    public string ProcessEvent(ulong core, byte[]? json) => Take(Export<EventCall>("process_event")(core, json));

    public string HandleResponse(ulong core, int id, byte[]? json) => Take(Export<ResponseCall>("handle_response")(core, id, json));

    public string View(ulong core) => Take(Export<ViewCall>("view")(core));

    private string Take(nint text)
    {
        var value = Marshal.PtrToStringUTF8(text)!;
        Export<FreeStringCall>("free_string")(text);
        return value;
    }

    private T Export<T>(string name) => Marshal.GetDelegateForFunctionPointer<T>(NativeLibrary.GetExport(library, $"passkey_core_{name}"));
}
