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
    /// <exception cref="InvalidOperationException">A name is not valid Unicode.</exception>
    public ApiError? Refuse(JsonElement body, Type request, Type? record, string method)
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
        string[] sent = [.. body.EnumerateObject().Select(member => member.Name)];
        var isRecord = HttpMethods.IsPut(method)
            || sent.Contains("createdAt", StringComparer.OrdinalIgnoreCase)
            || (HttpMethods.IsPatch(method) && sent.Any(writable.ContainsKey));
        return !isRecord && sent.FirstOrDefault(member => !writable.ContainsKey(member)) is { } name ? InputErrors.ReadOnly(name) : null;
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
