using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Unicode;
using PasskeyServer.Core.Bridge;

namespace PasskeyServer.Native;

/// <summary>The functions of <c>passkey_core.h</c>. An exception that left one would end the caller's process.</summary>
internal static unsafe class Exports
{
    // Handles are never reused and are not addresses, so a stale one is an error and cannot corrupt memory.
    private static readonly ConcurrentDictionary<ulong, CoreBridge> s_cores = new();
    private static ulong s_lastHandle;

    [UnmanagedCallersOnly(EntryPoint = "passkey_core_create")]
    public static ulong Create()
    {
        try
        {
            var handle = Interlocked.Increment(ref s_lastHandle);
            s_cores[handle] = new CoreBridge();
            return handle;
        }
        catch (Exception)
        {
            return 0;
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "passkey_core_free")]
    public static void Free(ulong core) => s_cores.TryRemove(core, out _);

    [UnmanagedCallersOnly(EntryPoint = "passkey_core_process_event")]
    public static byte* ProcessEvent(ulong core, byte* eventJson) =>
        Call(core, 0, eventJson, static (bridge, _, json) => bridge.ProcessEvent(json));

    [UnmanagedCallersOnly(EntryPoint = "passkey_core_handle_response")]
    public static byte* HandleResponse(ulong core, int id, byte* outputJson) =>
        Call(core, id, outputJson, static (bridge, id, json) => bridge.HandleResponse(id, json));

    [UnmanagedCallersOnly(EntryPoint = "passkey_core_view")]
    public static byte* View(ulong core) => Call(core, 0, null, static (bridge, _, _) => bridge.View());

    [UnmanagedCallersOnly(EntryPoint = "passkey_core_free_string")]
    public static void FreeString(byte* text) => NativeMemory.Free(text);

    private static byte* Call(ulong core, int id, byte* input, Func<CoreBridge, int, string, string> call)
    {
        try
        {
            return Allocate(Reply(core, id, MemoryMarshal.CreateReadOnlySpanFromNullTerminated(input), call));
        }
        catch (Exception)
        {
            // The bridge turns its own failures into replies. What is left is a lack of memory, even for an error.
            return null;
        }
    }

    private static string Reply(ulong core, int id, ReadOnlySpan<byte> input, Func<CoreBridge, int, string, string> call)
    {
        if (!s_cores.TryGetValue(core, out var bridge))
        {
            return BridgeReply.Failure(BridgeErrorCode.UnknownCore, "The handle was freed, or did not come from passkey_core_create.");
        }

        // Decoding would put U+FFFD in place of the bad bytes, and so change a name without a word.
        if (!Utf8.IsValid(input))
        {
            return BridgeReply.Failure(BridgeErrorCode.InvalidInput, "The text is not UTF-8.");
        }

        lock (bridge)
        {
            return call(bridge, id, Encoding.UTF8.GetString(input));
        }
    }

    private static byte* Allocate(string text)
    {
        var length = Encoding.UTF8.GetByteCount(text);
        var bytes = (byte*)NativeMemory.Alloc((nuint)length + 1);
        bytes[Encoding.UTF8.GetBytes(text, new Span<byte>(bytes, length))] = 0;
        return bytes;
    }
}
