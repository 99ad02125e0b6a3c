using System.Text.Json.Nodes;

namespace PasskeyServer.TestSupport.Released;

/// <summary>Reads the parts of a description, in which what is absent is empty.</summary>
internal static class JsonParts
{
    public static IEnumerable<(string Name, JsonNode Value)> Members(this JsonNode? node) =>
        node?.AsObject().Select(member => (member.Key, member.Value!)) ?? [];

    public static IEnumerable<JsonNode> Items(this JsonNode? node) => node?.AsArray().OfType<JsonNode>() ?? [];

    public static IEnumerable<string> Texts(this JsonNode? node) => node.Items().Select(item => item.ToString());

    public static bool Says(this JsonNode? node, string flag) => (bool?)node?[flag] == true;

    /// <summary>What a <c>$ref</c> stands for, also one that is wrapped in <c>allOf</c> to carry a description.</summary>
    public static JsonNode Resolved(this JsonNode node) => node switch
    {
        _ when (string?)node["$ref"] is { } pointer => pointer.Split('/')[1..].Aggregate(node.Root, (at, name) => at[name]!).Resolved(),
        _ when node["allOf"] is JsonArray and [{ } only] => only.Resolved(),
        _ => node,
    };
}
