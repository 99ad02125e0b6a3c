using System.Text.Json.Schema;
using System.Text.Json.Serialization.Metadata;
using PasskeyServer.Core;
using PasskeyServer.Core.Bridge;

namespace PasskeyServer.Shells.Tests.Generated;

/// <summary>The bridge's JSON Schema. The exporter inlines every type; this gives each a name, for the type generators to use.</summary>
internal static class BridgeSchema
{
    public static JsonObject Export()
    {
        SortedDictionary<string, JsonNode?> definitions = new(StringComparer.Ordinal);
        JsonArray roots =
        [
            Define(CoreJson.Default.RootIntent, fromCore: false),
            Define(CoreJson.Default.EffectOutput, fromCore: false),
            Define(BridgeJson.Default.BridgeReply, fromCore: true),
            Define(CoreJson.Default.RootView, fromCore: true),
        ];
        return new()
        {
            ["$schema"] = "http://json-schema.org/draft-07/schema#",
            ["anyOf"] = roots,
            ["definitions"] = new JsonObject(definitions),
        };

        JsonNode Define(JsonTypeInfo root, bool fromCore) => root.GetJsonSchemaAsNode(new()
        {
            TreatNullObliviousAsNonNullable = true,
            TransformSchemaNode = (context, node) =>
            {
                var (type, schema) = (Nullable.GetUnderlyingType(context.TypeInfo.Type) ?? context.TypeInfo.Type, node.AsObject());
                LeaveOutNull(schema);
                if (context.TypeInfo.Kind != JsonTypeInfoKind.Object && !type.IsEnum)
                {
                    return schema;
                }

                var name = type.DeclaringType?.Name + type.Name;
                if (!schema.ContainsKey("$ref"))
                {
                    definitions.TryAdd(name, type.IsEnum ? Choices(schema) : Members(schema, context, fromCore));
                }

                return new JsonObject { ["$ref"] = $"#/definitions/{name}" };
            },
        });
    }

    // The core never writes null: a member with no value is absent.
    private static void LeaveOutNull(JsonObject schema)
    {
        schema.Remove("default");
        if (schema["type"] is JsonArray types)
        {
            schema["type"] = types.Select(type => (string?)type).Single(type => type != "null");
        }
    }

    private static JsonObject Choices(JsonObject schema) =>
        new() { ["type"] = "string", ["enum"] = Strings(schema["enum"]!.AsArray().Select(name => (string?)name).OfType<string>()) };

    private static JsonObject Members(JsonObject schema, JsonSchemaExporterContext context, bool fromCore)
    {
        if (schema["anyOf"] is { } variants)
        {
            return new() { ["oneOf"] = variants.DeepClone() };
        }

        if (context.TypeInfo.Type == typeof(Contracts.User))
        {
            // Only the admin routes give it, and free-form JSON would cost each language a type of its own.
            schema["properties"]!.AsObject().Remove("claims");
        }

        // A shell may leave out what has a default, while the core writes all that is not null.
        var required = context.TypeInfo.Properties
            .Where(member => member.Get is not null && (fromCore ? !member.IsGetNullable : member.IsRequired))
            .Select(member => member.Name);
        return new()
        {
            ["type"] = "object",
            ["properties"] = schema["properties"]?.DeepClone() ?? new JsonObject(),
            ["required"] = Strings(context.BaseTypeInfo is null ? required : required.Prepend("type")),
        };
    }

    private static JsonArray Strings(IEnumerable<string> values) => [.. values.Select(value => (JsonNode)value)];
}
