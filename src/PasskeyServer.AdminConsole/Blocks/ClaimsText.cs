using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace PasskeyServer.AdminConsole;

/// <summary>Claims as the JSON object that an admin reads and types.</summary>
public static class ClaimsText
{
    public static string Of(IReadOnlyDictionary<string, JsonElement>? claims)
    {
        if (claims is not { Count: > 0 })
        {
            return "";
        }

        // It is shown as text and never as markup, so letters need no escapes.
        using var bytes = new MemoryStream();
        using (var json = new Utf8JsonWriter(bytes, new() { Indented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }))
        {
            json.WriteStartObject();
            foreach (var (name, value) in claims)
            {
                json.WritePropertyName(name);
                value.WriteTo(json);
            }

            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(bytes.ToArray());
    }

    /// <summary>The change that <paramref name="save"/> makes of the claims, or a refusal if the text is no JSON object.</summary>
    internal static Change Read(string text, Func<Dictionary<string, JsonElement>, Change> save)
    {
        try
        {
            JsonDocumentOptions strict = new() { AllowDuplicateProperties = false, MaxDepth = 32 };
            using var json = JsonDocument.Parse(string.IsNullOrWhiteSpace(text) ? "{}" : text, strict);
            var claims = json.RootElement.EnumerateObject().ToDictionary(claim => claim.Name, claim => claim.Value.Clone());

            // Half of a surrogate pair can be parsed, and fails only when it is written.
            _ = Of(claims);
            return save(claims);
        }
        catch (Exception fault) when (fault is JsonException or InvalidOperationException or ArgumentException)
        {
            return Change.Refused("admin.claims.invalid", """{"department": "sales"}""");
        }
    }
}
