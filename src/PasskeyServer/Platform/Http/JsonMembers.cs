using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using PasskeyServer.Contracts;

namespace PasskeyServer.Platform.Http;

/// <summary>
/// Finds the members of a body that the serializer would drop: unknown ones, and the earlier of two with one name. Its own checks
/// know no read-only members, and cannot be turned on for some routes only.
/// </summary>
internal sealed class JsonMembers(JsonSerializerOptions options)
{
    // Browsers keep adding members to these.
    private static readonly Type[] s_lenient = [typeof(RegistrationCredential), typeof(AssertionCredential)];

    /// <param name="record">The type that GET gives. Its further members are read-only, and accepted when it is written back.</param>
    /// <param name="routeKey">The id or name that ends the route, if one does.</param>
    /// <exception cref="InvalidOperationException">A name is not valid Unicode.</exception>
    public ApiError? Refuse(JsonElement body, Type request, Type? record, string? routeKey)
    {
        if (body.ValueKind != JsonValueKind.Object)
        {
            return null;
        }

        var (writable, readOnly) = (MembersOf(request), MembersOf(record));
        if (RefuseIn(body, "", writable, readOnly) is { } error)
        {
            return error;
        }

        // Anyone who sends a read-only member outside a record expects it to change something.
        var extra = body.EnumerateObject()
            .Where(member => !writable.ContainsKey(member.Name) && member.Value.ValueKind != JsonValueKind.Null).ToList();
        return extra.Exists(member => Is(member, "createdAt")) ? null : FirstOf(extra.Select(member => RefuseReadOnly(member, routeKey)));
    }

    private static bool Is(JsonProperty member, string name) => member.Name.Equals(name, StringComparison.OrdinalIgnoreCase);

    private static ApiError? RefuseReadOnly(JsonProperty member, string? routeKey)
    {
        if (routeKey is null || !(Is(member, "id") || Is(member, "name")))
        {
            return InputErrors.ReadOnly(member.Name);
        }

        // Letter case counts only in an app's id.
        var comparer = Is(member, "name") || Guid.TryParse(routeKey, out _) ? StringComparer.OrdinalIgnoreCase : StringComparer.Ordinal;
        return member.Value.ValueKind == JsonValueKind.String && comparer.Equals(routeKey, member.Value.GetString())
            ? null
            : InputErrors.DiffersFromRoute(member.Name);
    }

    private Dictionary<string, Type> MembersOf(Type? type) => (type is null ? [] : options.GetTypeInfo(type).Properties)
        .ToDictionary(member => member.Name, member => member.PropertyType, StringComparer.OrdinalIgnoreCase);

    private ApiError? RefuseIn(JsonElement value, string prefix, Dictionary<string, Type> writable, Dictionary<string, Type> readOnly)
    {
        // GET never gives a secret, and one that is ignored would leave its sender believing that it is in use.
        readOnly.Remove("secret");
        HashSet<string> seen = new(StringComparer.OrdinalIgnoreCase);
        return FirstOf(value.EnumerateObject().Select(member =>
            !seen.Add(member.Name) ? InputErrors.Repeated(prefix + member.Name)
            : writable.TryGetValue(member.Name, out var type) ? RefuseIn(member.Value, prefix + member.Name, type, isReadOnly: false)
            : readOnly.TryGetValue(member.Name, out type) ? RefuseIn(member.Value, prefix + member.Name, type, isReadOnly: true)
            : InputErrors.Unknown("member", member.Name, [.. writable.Count > 0 ? writable.Keys : readOnly.Keys], prefix)));
    }

    // A value of the wrong kind is left for the serializer to refuse.
    private ApiError? RefuseIn(JsonElement value, string path, Type type, bool isReadOnly)
    {
        var contract = options.GetTypeInfo(type);
        switch (contract.Kind, value.ValueKind)
        {
            case (JsonTypeInfoKind.Object, JsonValueKind.Object) when !s_lenient.Contains(type):
                return RefuseIn(value, $"{path}.", isReadOnly ? [] : MembersOf(type), isReadOnly ? MembersOf(type) : []);
            case (JsonTypeInfoKind.Enumerable, JsonValueKind.Array):
                return FirstOf(value.EnumerateArray()
                    .Select((item, i) => RefuseIn(item, $"{path}[{i}]", contract.ElementType!, isReadOnly)));
            case (JsonTypeInfoKind.Dictionary, JsonValueKind.Object):
                HashSet<string> seen = [];
                return FirstOf(value.EnumerateObject().Select(entry => seen.Add(entry.Name)
                    ? RefuseIn(entry.Value, $"{path}.{entry.Name}", contract.ElementType!, isReadOnly)
                    : InputErrors.Repeated($"{path}.{entry.Name}")));
            default:
                return null;
        }
    }

    private static ApiError? FirstOf(IEnumerable<ApiError?> errors) => errors.FirstOrDefault(error => error is not null);
}
