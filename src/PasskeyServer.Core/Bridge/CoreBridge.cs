using System.Text.Json;
using System.Text.Json.Serialization.Metadata;

namespace PasskeyServer.Core.Bridge;

/// <summary>
/// The root app behind three calls that take and give JSON, for shells in other languages. No call throws: a failure is
/// <c>{ "error": { "code", "detail" } }</c>. Not thread-safe: call it from one thread at a time.
/// </summary>
public sealed class CoreBridge
{
    private readonly AppCore<RootEvent, RootModel, RootView> _core = new(RootApp.Instance);

    /// <summary>Takes a <see cref="RootIntent"/>, and gives <c>{ "requests": [...] }</c>.</summary>
    /// <remarks>The core's own events have no JSON form, so a shell cannot send them.</remarks>
    public string ProcessEvent(string eventJson) => Reply(eventJson, "event", CoreJson.Default.RootIntent, _core.Send);

    /// <summary>Takes the <see cref="EffectOutput"/> of the request with this id, and gives <c>{ "requests": [...] }</c>.</summary>
    public string HandleResponse(int id, string outputJson) =>
        Reply(outputJson, "output", CoreJson.Default.EffectOutput, output => _core.Resolve(id, output));

    /// <summary>Gives the <see cref="RootView"/>.</summary>
    public string View() => Guarded(() => JsonSerializer.Serialize(_core.View, CoreJson.Default.RootView));

    private static string Reply<T>(string? json, string name, JsonTypeInfo<T> type, Func<T, IReadOnlyList<EffectRequest>> step)
        where T : class
    {
        T? input;
        try
        {
            input = json is null ? null : JsonSerializer.Deserialize(json, type);
        }
        catch (NotSupportedException)
        {
            // How the serializer says that it was given no variant of an abstract type.
            return BridgeReply.Failure(BridgeErrorCode.InvalidInput, $"The {name}, or a variant inside it, has no \"type\".");
        }
        catch (Exception error) when (error is JsonException or ArgumentException or InvalidOperationException)
        {
            return BridgeReply.Failure(BridgeErrorCode.InvalidInput, $"The {name} cannot be read: {error.Message}");
        }

        return input is null
            ? BridgeReply.Failure(BridgeErrorCode.InvalidInput, $"The {name} is null.")
            : Guarded(() => BridgeReply.Success(step(input)));
    }

    private static string Guarded(Func<string> call)
    {
        try
        {
            return call();
        }
        catch (ArgumentException error) when (error.ParamName == "id")
        {
            return BridgeReply.Failure(BridgeErrorCode.UnknownId, "This core has made no request with that id.");
        }
        catch (ArgumentException error) when (error.ParamName == "output")
        {
            return BridgeReply.Failure(BridgeErrorCode.WrongOutput, "That output is for another kind of effect. The request still waits.");
        }
        catch (Exception error)
        {
            return BridgeReply.Failure(BridgeErrorCode.CoreFailed, $"{error.GetType().Name}: {error.Message}");
        }
    }
}
