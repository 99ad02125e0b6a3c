using PasskeyServer.Contracts;
using PasskeyServer.Domain.Users;
using PasskeyServer.Storage;

namespace PasskeyServer.Features.Transfer;

/// <summary>What the operator wants back although it was deleted here. Ask it only about what was, since it notes each match.</summary>
internal sealed class RestoreList
{
    private const string All = "all";

    private readonly Dictionary<string, string> _typedByItem;
    private readonly HashSet<string> _matched = [All];

    /// <exception cref="FormatException">An item has none of the forms.</exception>
    public RestoreList(IEnumerable<string> items) => _typedByItem = items.DistinctBy(Parse).ToDictionary(Parse);

    /// <summary>Those that this import has brought back. Another server's file may have further rows for them.</summary>
    public HashSet<Guid> Accounts { get; } = [];

    /// <summary>As they were typed.</summary>
    public IEnumerable<string> Unmatched => _typedByItem.Where(pair => !_matched.Contains(pair.Key)).Select(pair => pair.Value);

    /// <summary>What a report adds about something that stays deleted.</summary>
    public static string Hint(string item) => $"Add --restore {item} to bring it back.";

    public bool HasUser(KeyedName name) => Has($"user:{name.Key}");

    public bool HasPasskey(byte[] id) => Has($"passkey:{Bytes.Encode(id)}");

    public bool HasGroup(string name) => Has($"group:{GroupRow.KeyOf(name)}");

    public bool HasApp(string id) => Has($"app:{id}");

    private static string Parse(string item) => item.Split(':', 2) switch
    {
        [All] or ["app", not ""] => item,
        ["user", var text] when !Names.ReadUsername(text).Failed(out var name, out _) => $"user:{name.Key}",
        ["passkey", not "" and var text] when Bytes.TryDecode(text, out var id) => $"passkey:{Bytes.Encode(id)}",
        ["group", not "" and var name] => $"group:{GroupRow.KeyOf(name)}",
        _ => throw new FormatException($"{RowException.Quote(item)} is not user:NAME, passkey:ID, group:NAME, app:ID or {All}."),
    };

    private bool Has(string item)
    {
        if (!_typedByItem.ContainsKey(item))
        {
            return _typedByItem.ContainsKey(All);
        }

        _matched.Add(item);
        return true;
    }
}
