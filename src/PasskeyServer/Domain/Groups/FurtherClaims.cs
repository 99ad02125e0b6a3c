using System.Collections.Frozen;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using PasskeyServer.Platform.Http;

namespace PasskeyServer.Domain.Groups;

/// <summary>The claims that an administrator gives a user or a group, for apps to read.</summary>
internal static class FurtherClaims
{
    public const int MaxBytes = 4096;

    private const int MaxDepth = 8;
    private const int MaxNameLength = 128;

    // Without case, since Go's and .NET's readers would take "Email" for "email".
    private static readonly FrozenSet<string> s_reserved = FrozenSet.Create(
        StringComparer.OrdinalIgnoreCase,
        "iss", "sub", "aud", "exp", "nbf", "iat", "jti", "typ", "auth_time", "nonce", "acr", "amr", "azp", "sid", "at_hash", "c_hash",
        "s_hash", "cnf", "act", "may_act", "sub_jwk", "events", "client_id", "scope", "scp", "active", "token_type", "token_usage",
        "_claim_names", "_claim_sources", "data_hash", "external_id", "preferred_username", "name", "email", "email_verified", "groups");

    // What is stored is never part of a page, and the size limit should not count a letter as six.
    private static readonly JsonSerializerOptions s_json = new()
    {
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        AllowDuplicateProperties = false,
        MaxDepth = MaxDepth,
    };

    /// <summary>The form to store: none for no claims.</summary>
    public static Outcome<string?> Read(IReadOnlyDictionary<string, JsonElement>? claims)
    {
        if (claims is not { Count: > 0 })
        {
            return default;
        }

        if (claims.Select(claim => Refuse(claim.Key, claim.Value)).FirstOrDefault(error => error is not null) is { } refusal)
        {
            return refusal;
        }

        try
        {
            var json = JsonSerializer.Serialize(claims.OrderBy(claim => claim.Key, StringComparer.Ordinal).ToDictionary(), s_json);

            // Reading it back here is what keeps a sign-in from failing over it later.
            _ = Parse(json);
            return Encoding.UTF8.GetByteCount(json) <= MaxBytes ? json : Errors.Invalid($"'claims' is over {MaxBytes} bytes. Give fewer.");
        }
        catch (Exception fault) when (fault is JsonException or InvalidOperationException or ArgumentException)
        {
            return Errors.Invalid($"'claims' must be valid Unicode, name no member twice, and nest at most {MaxDepth} levels deep.");
        }
    }

    public static Dictionary<string, JsonElement>? Parse(string? stored) =>
        stored is null ? null : JsonSerializer.Deserialize<Dictionary<string, JsonElement>>(stored, s_json);

    /// <summary>A user's own win. Among groups, lists are joined, and otherwise the first group wins.</summary>
    public static Dictionary<string, JsonElement> Merge(string? own, IEnumerable<string?> ofGroups)
    {
        var merged = Parse(own) ?? [];
        foreach (var values in ofGroups.SelectMany(stored => Parse(stored) ?? []).GroupBy(claim => claim.Key, claim => claim.Value))
        {
            merged.TryAdd(values.Key, values.All(value => value.ValueKind == JsonValueKind.Array) ? Joined(values) : values.First());
        }

        return merged;
    }

    private static JsonElement Joined(IEnumerable<JsonElement> lists) =>
        JsonSerializer.SerializeToElement(lists.SelectMany(list => list.EnumerateArray()).DistinctBy(item => item.GetRawText()));

    private static ApiError? Refuse(string name, JsonElement value)
    {
        if (name.Length is 0 or > MaxNameLength || name.AsSpan().ContainsAnyExceptInRange('!', '~'))
        {
            return Errors.Invalid($"A claim's name is 1 to {MaxNameLength} printable ASCII characters, with no space.");
        }

        // OpenIddict keeps its own state in claims that begin with oi_.
        if (s_reserved.Contains(name) || name.StartsWith("oi_", StringComparison.OrdinalIgnoreCase))
        {
            return Errors.Invalid($"The claim '{name}' is the server's own to set. Give it another name.");
        }

        return value.ValueKind == JsonValueKind.Null ? Errors.Invalid($"The claim '{name}' is null. To remove it, leave it out.") : null;
    }
}
