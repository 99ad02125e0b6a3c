using System.Text.Json;
using PasskeyServer.Core.Bridge;

namespace PasskeyServer.Shells.Tests.Support;

public enum Way
{
    DotNet,
    WebAssembly,
    Native,
}

/// <summary>A new core behind the bridge's three calls, whichever way it was built.</summary>
internal sealed class AnyBridge(
    Func<string, Task<string>> processEvent,
    Func<int, string, Task<string>> handleResponse,
    Func<Task<string>> view)
{
    private static readonly SemaphoreSlim s_nodeTurn = new(1);
    private static readonly Lazy<Task<Conversation>> s_node = new(() => Task.Run(StartNodeAsync));

    public static async Task<AnyBridge> OpenAsync(Way way) => way switch
    {
        Way.DotNet => InProcess(new CoreBridge()),
        Way.Native => InLibrary(await NativeCore.LoadAsync()),
        _ => InNode(Guid.NewGuid()),
    };

    public async Task<JsonNode> ProcessEventAsync(string json) => JsonNode.Parse(await processEvent(json))!;

    public async Task<JsonNode> HandleResponseAsync(int id, string json) => JsonNode.Parse(await handleResponse(id, json))!;

    public async Task<JsonNode> ViewAsync() => JsonNode.Parse(await view())!;

    private static AnyBridge InProcess(CoreBridge bridge) => new(
        json => Task.FromResult(bridge.ProcessEvent(json)),
        (id, json) => Task.FromResult(bridge.HandleResponse(id, json)),
        () => Task.FromResult(bridge.View()));

    private static AnyBridge InLibrary(NativeCore library)
    {
        var core = library.Create();
        return new(
            json => Task.FromResult(library.ProcessEvent(core, NativeCore.Text(json))),
            (id, json) => Task.FromResult(library.HandleResponse(core, id, NativeCore.Text(json))),
            () => Task.FromResult(library.View(core)));
    }

    private static AnyBridge InNode(Guid core) => new(
        json => AskNodeAsync(core, "processEvent", json),
        (id, json) => AskNodeAsync(core, "handleResponse", id, json),
        () => AskNodeAsync(core, "view"));

    private static async Task<string> AskNodeAsync(params object[] call)
    {
        var node = await s_node.Value;
        await s_nodeTurn.WaitAsync();
        try
        {
            await node.SayAsync(JsonSerializer.Serialize(call));
            return await node.HearAsync();
        }
        finally
        {
            s_nodeTurn.Release();
        }
    }

    // It ends with its standard input, and so with this process.
    private static async Task<Conversation> StartNodeAsync()
    {
        await Built.TarballAsync();
        return new Conversation(Tools.Command(Tools.InRepository("src/js"), "node", "test/support/bridge-pipe.js"));
    }
}
