using System.Globalization;
using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Unicode;
using static PasskeyServer.Features.Transfer.RowException;

namespace PasskeyServer.Features.Transfer.Reading;

/// <summary>The named values of a CSV row, a database row or a JSON object. A bad one is a <see cref="RowException"/>.</summary>
/// <param name="find">Gives a string, bytes, a number, a <see cref="JsonElement"/>, or null where there is no value.</param>
internal sealed class Fields(Func<string, object?> find, DateOrder? dateOrder = null, Func<char, DateOrder?>? orderInFile = null)
{
    private static readonly JsonDocumentOptions s_json = new() { AllowDuplicateProperties = false };

    private readonly List<string> _asked = [];

    /// <summary>The names that hold something, for sources whose columns are not known in advance.</summary>
    public IEnumerable<string> Filled { private get; init; } = [];

    /// <summary>Those of <see cref="Filled"/> that nothing has asked for so far.</summary>
    public IEnumerable<string> Unread => Filled.Where(name => !_asked.Contains(name, StringComparer.OrdinalIgnoreCase));

    public static Fields OfJson(ReadOnlySpan<byte> json, string what)
    {
        try
        {
            return Utf8.IsValid(json) ? OfJson(JsonElement.Parse(json, s_json), what) : throw new RowException($"{what} is not UTF-8.");
        }
        catch (Exception fault) when (fault is JsonException or InvalidOperationException)
        {
            throw new RowException($"{what} is not valid JSON.");
        }
    }

    public bool Has(string name) => Find(name) is not (null or "");

    /// <summary>None where it is absent or blank.</summary>
    public string? Text(string name)
    {
        var text = Find(name) switch
        {
            null => null,
            JsonElement element => TextOf(element, name),
            byte[] bytes => System.Text.Encoding.UTF8.GetString(bytes),
            var value => Convert.ToString(value, CultureInfo.InvariantCulture),
        };
        return string.IsNullOrWhiteSpace(text) ? null : text;
    }

    public string RequiredText(string name) => Text(name) ?? throw Missing(name);

    public byte[] Bytes(string name) => Find(name) switch
    {
        byte[] bytes => bytes,
        JsonElement { ValueKind: JsonValueKind.Array } list => [.. list.EnumerateArray().Select(item => ByteOf(item, name))],
        _ => Parse(name, Spellings.Bytes) ?? throw Missing(name),
    };

    /// <summary>Base64 from a program that writes nothing else, so that no spelling is in doubt.</summary>
    public byte[] Base64(string name) => Find(name) is JsonElement { ValueKind: JsonValueKind.Array }
        ? Bytes(name)
        : Parse(name, Spellings.Base64) ?? throw Missing(name);

    public bool? Flag(string name) => Parse<bool?>(name, text => Spellings.Flag(text));

    public long Counter(string name) => Parse(name, Spellings.Counter);

    public Guid? Uuid(string name) => Parse<Guid?>(name, text => Spellings.Uuid(text));

    public DateTime? Time(string name) => Parse(name, text => TimeSpellings.Read(text, dateOrder, orderInFile));

    public string[] Words(string name) => Find(name) is JsonElement { ValueKind: JsonValueKind.Array } list
        ? [.. list.EnumerateArray().Where(item => item.ValueKind == JsonValueKind.String).Select(item => TextOf(item, name))]
        : Parse(name, Spellings.Words) ?? [];

    public byte[] Hex(string name) => RequiredText(name) is var text && text.Length % 2 == 0 && text.All(char.IsAsciiHexDigit)
        ? Convert.FromHexString(text)
        : throw new RowException($"{name} is not hexadecimal.");

    /// <summary>A JSON list, of which nothing is dropped.</summary>
    public string[] Texts(string name) => Find(name) switch
    {
        null => [],
        JsonElement { ValueKind: JsonValueKind.Array } list => [.. list.EnumerateArray().Select(item => TextOf(item, name))],
        _ => throw new RowException($"{name} is not a list."),
    };

    /// <summary>A JSON object whose members may have any names and values.</summary>
    public Dictionary<string, JsonElement>? Members(string name) => Find(name) switch
    {
        null => null,
        JsonElement { ValueKind: JsonValueKind.Object } members => members.EnumerateObject().ToDictionary(m => m.Name, m => m.Value),
        _ => throw new RowException($"{name} is not a JSON object."),
    };

    /// <summary>A nested object, or a column that holds one as JSON.</summary>
    public Fields Object(string name) => Find(name) switch
    {
        JsonElement element => OfJson(element, name),
        byte[] json => OfJson(json, name),
        _ => OfJson(System.Text.Encoding.UTF8.GetBytes(RequiredText(name)), name),
    };

    public IEnumerable<Fields> Objects(string name) => Find(name) switch
    {
        null => [],
        JsonElement { ValueKind: JsonValueKind.Array } list => list.EnumerateArray().Select(item => OfJson(item, $"An item of {name}")),
        _ => throw new RowException($"{name} is not a list."),
    };

    private static Fields OfJson(JsonElement element, string what) => element.ValueKind == JsonValueKind.Object
        ? new(name => element.TryGetProperty(name, out var value) && value.ValueKind != JsonValueKind.Null ? value : null)
        {
            Filled = element.EnumerateObject().Where(member => IsFilled(member.Value)).Select(NameOf),
        }
        : throw new RowException($"{what} is not a JSON object.");

    private static bool IsFilled(JsonElement value) => JsonMarshal.GetRawUtf8Value(value) is var raw
        && (raw.Length > 5 || System.Text.Encoding.UTF8.GetString(raw) is not ("null" or "false" or "0" or "\"\"" or "[]" or "{}"));

    // As it is spelled in the file, since half of a surrogate pair could not be read.
    private static string NameOf(JsonProperty member) => System.Text.Encoding.UTF8.GetString(JsonMarshal.GetRawUtf8PropertyName(member));

    private static string TextOf(JsonElement element, string name)
    {
        try
        {
            return element.ValueKind is JsonValueKind.Object or JsonValueKind.Array
                ? throw new RowException($"{name} is not a single value.")
                : element.ToString();
        }
        catch (InvalidOperationException)
        {
            throw new RowException($"{name} holds half of a surrogate pair.");
        }
    }

    private static byte ByteOf(JsonElement item, string name) => item.ValueKind == JsonValueKind.Number && item.TryGetByte(out var value)
        ? value
        : throw new RowException($"{name} is not a list of bytes.");

    private static RowException Missing(string name) => new($"{name} has no value.");

    private object? Find(string name)
    {
        _asked.Add(name);
        return find(name);
    }

    private T? Parse<T>(string name, Func<string, T> parse)
    {
        var text = Text(name)?.Trim();
        try
        {
            return text is null ? default : parse(text);
        }
        catch (FormatException fault)
        {
            throw new RowException($"{name} is {Quote(text!)}, which {fault.Message}.");
        }
    }
}
