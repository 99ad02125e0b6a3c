using System.Formats.Cbor;
using System.Text.Json.Nodes;
using CsCheck;
using PasskeyServer.Contracts;

namespace PasskeyServer.Tests.Domain.WebAuthn;

/// <summary>A change to something valid, with a name for the failure's message.</summary>
internal sealed record Mutation<T>(string Name, Func<T, T> Apply);

/// <summary>Generates changes to a verify request, at each level of its encoding.</summary>
internal static class Mutations
{
    private static readonly Gen<int> s_place = Gen.Int[0, 9_999];

    private static readonly Gen<string> s_oddJson = Gen.OneOf(
        "null", "true", "-1", "1e999", "\"\"", "\" \"", "\"\\u0000\"", "\"\\ud800\"", "\"AAAA\"", "[]", "[null]", "[1,\"a\"]", "{}",
        "1,\"id\":2", "1,\"response\":{}", $"\"{new string('A', 4_000)}\"", new string('[', 5_000) + new string(']', 5_000));

    private static readonly Gen<string> s_oddBase64 = Gen.OneOf("", "=", "==", "====", "A", "+", "/", "-", " ", "\n", "\0", "%", "é");

    // Wrong types, the edges of each integer, lengths with nothing behind them, tags, floats, bad UTF-8 and deep nesting.
    private static readonly Gen<string> s_oddCbor = Gen.OneOf(
        "", "00", "20", "26", "27", "390100", "1BFFFFFFFFFFFFFFFF", "3BFFFFFFFFFFFFFFFF", "40", "4100", "5A7FFFFFFF", "5F4100FF", "60",
        "62C328", "7F", "80", "9A7FFFFFFF", "9F", "A0", "A200000000", "BB7FFFFFFFFFFFFFFF", "BF", "C240", "F4", "F6", "F7",
        "FB7FF8000000000000", "FF", "590800" + Repeat("FF", 2_048), Repeat("81", 20) + "00", Repeat("81", 9_000), Repeat("C1", 9_000));

    public static Gen<Mutation<byte[]>> OfBytes { get; } = Gen.OneOf(
        s_place.Select(bit => OnBytes($"flip bit {bit}", bytes => Wire.Flip(bytes, bit % (8 * bytes.Length)))),
        s_place.Select(at => OnBytes($"cut at {at}", bytes => bytes[..(at % bytes.Length)])),
        Gen.Select(s_place, Gen.Int[0, 4], Gen.Byte.Array[0, 4]).Select((at, count, added) => OnBytes(
            $"put {Convert.ToHexString(added)} for {count} bytes at {at}",
            bytes => Splice(bytes, at % (bytes.Length + 1), count, added))));

    public static Gen<Mutation<byte[]>> OfCbor { get; } = Gen.Select(s_place, s_oddCbor).Select((item, hex) => OnBytes(
        $"put {Short(hex)} for CBOR item {item}",
        bytes =>
        {
            var items = ItemsOf(bytes, 0);
            var (at, length) = items[item % items.Count];
            return Splice(bytes, at, length, Convert.FromHexString(hex));
        }));

    public static Gen<Mutation<byte[]>> OfAuthenticatorData { get; } = Gen.OneOf(
        OfBytes,
        Gen.Byte.Select(flags => OnBytes($"set the flags to {flags:X2}", data => [.. data[..32], flags, .. data[33..]])),
        s_oddCbor.Select(hex => OnBytes(
            $"add the extensions {Short(hex)}",
            data => [.. data[..32], (byte)(data[32] | 0x80), .. data[33..], .. Convert.FromHexString(hex)])));

    /// <summary>For a registration's authenticator data with a 32-byte id.</summary>
    public static Gen<Mutation<byte[]>> OfPublicKey { get; } =
        Gen.OneOf(OfCbor, OfBytes).Select(change => OnBytes($"key: {change.Name}", data => [.. data[..87], .. change.Apply(data[87..])]));

    public static Gen<Mutation<string>> OfJson { get; } = Gen.OneOf(
        Gen.Select(s_place, s_oddJson).Select((member, value) => OnText(
            $"set member {member} to {Short(value)}",
            json => Edit(json, member, (parent, name) => parent[name] = "<here>").Replace("\"\\u003Chere\\u003E\"", value))),
        s_place.Select(member => OnText($"remove member {member}", json => Edit(json, member, (parent, name) => parent.Remove(name)))),
        s_place.Select(at => OnText($"cut at {at}", json => json[..(at % json.Length)])));

    public static Gen<Mutation<string>> OfBase64(params string[] fields) =>
        Gen.Select(Gen.OneOf(fields), Gen.OneOf(Gen.Int[0, 2], s_place), Gen.Int[0, 1], s_oddBase64).Select(
            (field, fromEnd, count, added) => OnField(field, $"put '{added}' for {count} at {fromEnd} from the end", text =>
                new string(Splice(text.ToCharArray(), text.Length - (fromEnd % (text.Length + 1)), count, added.ToCharArray()))));

    /// <summary>Changes the bytes in one of these members of a request, after they were signed.</summary>
    public static Gen<Mutation<string>> In(this Gen<Mutation<byte[]>> changes, params string[] fields) =>
        Gen.Select(Gen.OneOf(fields), changes).Select(
            (field, change) => OnField(field, change.Name, text => Bytes.Encode(change.Apply(Wire.Decode(text)))));

    /// <summary>The same values in every run. CsCheck's own <c>seed</c> fixes only the first.</summary>
    public static IEnumerable<T> Seeded<T>(this Gen<T> values, int count)
    {
        var random = new PCG(stream: 1, seed: 20_240_229);
        return Enumerable.Range(0, count).Select(n => values.Generate(random, null, out _));
    }

    private static Mutation<byte[]> OnBytes(string name, Func<byte[], byte[]> apply) => new(name, apply);

    private static Mutation<string> OnText(string name, Func<string, string> apply) => new(name, apply);

    private static Mutation<string> OnField(string field, string name, Func<string, string> apply) => OnText($"{field}: {name}", json =>
    {
        var root = JsonNode.Parse(json)!;
        var member = MembersOf(root).Single(member => member.Name == field);
        member.Parent[field] = apply((string)member.Parent[field]!);
        return root.ToJsonString();
    });

    private static string Edit(string json, int member, Action<JsonObject, string> edit)
    {
        var root = JsonNode.Parse(json)!;
        var members = MembersOf(root).ToList();
        var (parent, name) = members[member % members.Count];
        edit(parent, name);
        return root.ToJsonString();
    }

    private static IEnumerable<(JsonObject Parent, string Name)> MembersOf(JsonNode? node) =>
        node is JsonObject parent ? parent.SelectMany(member => MembersOf(member.Value).Prepend((parent, member.Key))) : [];

    /// <summary>Where a CBOR value is, and each value inside it.</summary>
    private static List<(int At, int Length)> ItemsOf(ReadOnlyMemory<byte> value, int at)
    {
        List<(int, int)> items = [(at, value.Length)];
        var reader = new CborReader(value);
        var count = reader.PeekState() switch
        {
            CborReaderState.StartMap => 2 * reader.ReadStartMap(),
            CborReaderState.StartArray => reader.ReadStartArray(),
            _ => 0,
        };
        for (var n = 0; n < count; n++)
        {
            var offset = at + value.Length - reader.BytesRemaining;
            items.AddRange(ItemsOf(reader.ReadEncodedValue(), offset));
        }

        return items;
    }

    private static T[] Splice<T>(T[] items, int at, int count, T[] added) =>
        [.. items[..at], .. added, .. items[Math.Min(at + count, items.Length)..]];

    private static string Repeat(string text, int times) => string.Concat(Enumerable.Repeat(text, times));

    private static string Short(string text) => text.Length > 24 ? $"{text[..20]}… ({text.Length})" : text;
}
