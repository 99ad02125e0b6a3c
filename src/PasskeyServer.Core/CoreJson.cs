using System.Text.Json;
using System.Text.Json.Serialization;

namespace PasskeyServer.Core;

/// <summary>Source-generated JSON for all that passes between the core and a shell. A variant's name is in <c>type</c>.</summary>
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    AllowOutOfOrderMetadataProperties = true,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true)]
[JsonSerializable(typeof(RootIntent))]
[JsonSerializable(typeof(IReadOnlyList<EffectRequest>))]
[JsonSerializable(typeof(EffectOutput))]
[JsonSerializable(typeof(RootView))]
public sealed partial class CoreJson : JsonSerializerContext;

/// <summary>Writes an enum's members by name, in camelCase.</summary>
public sealed class CamelCaseEnumConverter<TEnum>() : JsonStringEnumConverter<TEnum>(JsonNamingPolicy.CamelCase, allowIntegerValues: false)
    where TEnum : struct, Enum;
