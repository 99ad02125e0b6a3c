using System.Runtime.CompilerServices;
using System.Text.Json;
using System.Text.Json.Serialization;

[assembly: InternalsVisibleTo("libpasskey_core")]
[assembly: InternalsVisibleTo("passkey_core")]
[assembly: InternalsVisibleTo("PasskeyServer.Shells.Tests")]

namespace PasskeyServer.Core.Bridge;

/// <summary>Requests or an error, never both.</summary>
internal sealed record BridgeReply(IReadOnlyList<EffectRequest>? Requests = null, BridgeError? Error = null)
{
    public static string Success(IReadOnlyList<EffectRequest> requests) =>
        JsonSerializer.Serialize(new(requests), BridgeJson.Default.BridgeReply);

    public static string Failure(BridgeErrorCode code, string detail) =>
        JsonSerializer.Serialize(new(Error: new(code, detail)), BridgeJson.Default.BridgeReply);
}

internal sealed record BridgeError(BridgeErrorCode Code, string Detail);

[JsonConverter(typeof(CamelCaseEnumConverter<BridgeErrorCode>))]
internal enum BridgeErrorCode
{
    InvalidInput,
    UnknownId,
    WrongOutput,

    /// <summary>The native library was given a handle that is freed, or was never made.</summary>
    UnknownCore,

    /// <summary>The core threw. Unlike the other errors, this one may have left a step half done.</summary>
    CoreFailed,
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull)]
[JsonSerializable(typeof(BridgeReply))]
internal sealed partial class BridgeJson : JsonSerializerContext;
