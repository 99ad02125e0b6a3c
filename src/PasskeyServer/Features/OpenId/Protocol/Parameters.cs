using Microsoft.Extensions.Primitives;
using OpenIddict.Abstractions;

namespace PasskeyServer.Features.OpenId.Protocol;

/// <summary>A request's query or form, without what is harmless to ignore.</summary>
/// <param name="Fault">Why it cannot be read. It then has no values.</param>
internal sealed record Parameters(IReadOnlyList<KeyValuePair<string, StringValues>> Values, OAuthError? Fault = null)
{
    private const string FormType = "application/x-www-form-urlencoded";

    // People type scopes into an app's settings as lists of every kind.
    private static readonly char[] s_scopeSeparators = [.. " \t\r\n+,;\"'`“”‘’[]"];

    public string? this[string name] => Values.FirstOrDefault(pair => pair.Key == name).Value;

    /// <summary>In one spelling, however it was sent.</summary>
    public string Query => QueryString.Create(Values).Value ?? "";

    public static Parameters OfQuery(HttpRequest request) => Of(request.Query);

    /// <summary>No body is an empty form. The query is ignored: secrets do not belong there.</summary>
    public static async Task<Parameters> OfFormAsync(HttpRequest request)
    {
        if (request.ContentLength == 0 || request is { ContentLength: null, ContentType: null })
        {
            return new Parameters([]);
        }

        try
        {
            return request.ContentType?.StartsWith(FormType, StringComparison.OrdinalIgnoreCase) == true && request.HasFormContentType
                ? Of(await request.ReadFormAsync())
                : Refused($"The body must be a form. Send it with Content-Type: {FormType}.");
        }
        catch (InvalidDataException)
        {
            return Refused("The form has too many parameters, an overlong name or a NUL character.");
        }
    }

    public Parameters Without(string name) => this with { Values = [.. Values.Where(pair => pair.Key != name)] };

    /// <summary>Replaces a value that is there.</summary>
    public Parameters With(string name, string value) =>
        this with { Values = [.. Values.Select(pair => pair.Key == name ? new(name, value) : pair)] };

    public OpenIddictRequest ToRequest() => new(Values);

    private static Parameters Of(IEnumerable<KeyValuePair<string, StringValues>> sent)
    {
        // An empty value counts as none (RFC 6749 3.1). 'audience' is another provider's word for what 'resource' does.
        List<KeyValuePair<string, StringValues>> values =
        [
            .. from pair in sent
               let spelled = pair.Key == "scope" ? pair.Value.Select(SpaceSeparated) : pair.Value
               let given = new StringValues([.. spelled.Where(value => !string.IsNullOrEmpty(value)).Distinct()])
               where given.Count > 0 && pair.Key is not ("" or "audience")
               select KeyValuePair.Create(pair.Key, given),
        ];
        values.Sort((left, right) => string.CompareOrdinal(left.Key, right.Key));
        return values.Exists(pair => pair.Value.Count > 1 && pair.Key != "resource") ? Refused("A parameter was sent twice.")
            : values.Exists(pair => $"{pair.Key}{pair.Value}".Contains('\0')) ? Refused("A parameter holds a NUL character.")
            : new Parameters(values);
    }

    private static string SpaceSeparated(string? scope) =>
        string.Join(' ', scope?.Split(s_scopeSeparators, StringSplitOptions.RemoveEmptyEntries) ?? []);

    private static Parameters Refused(string description) => new([], OAuthError.InvalidRequest(description));
}
