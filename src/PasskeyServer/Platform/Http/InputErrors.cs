using PasskeyServer.Variables;

namespace PasskeyServer.Platform.Http;

/// <summary>The refusals of a member, query parameter or filter that a route would ignore.</summary>
internal static class InputErrors
{
    private const int MaxQuotedLength = 100;

    /// <param name="prefix">The path of the object that holds a nested member.</param>
    public static ApiError Unknown(string kind, string name, string[] known, string prefix = "")
    {
        var byLowerCase = known.ToDictionary(other => other.ToLowerInvariant());
        var nearest = Spelling.Nearest(Shortened(name).ToLowerInvariant(), byLowerCase.Keys);
        var advice = nearest is not null ? $"Did you mean '{byLowerCase[nearest]}'?"
            : known is [] ? "This route takes none."
            : $"The known ones are {string.Join(", ", known)}.";
        return Errors.Invalid($"'{Shortened(prefix + name)}' is an unknown {kind}. {advice}");
    }

    public static ApiError Repeated(string name) => Errors.Invalid($"'{Shortened(name)}' was sent twice. Send it once.");

    public static ApiError ReadOnly(string name) =>
        Errors.Invalid($"'{name}' is read-only, so this route cannot set it. " + name.ToLowerInvariant() switch
        {
            "groups" => "Use PUT or DELETE /v1/admin/groups/{name}/members/{userId}.",
            "state" => "To disable or enable a user, send 'disabled'.",
            "secrets" => "Use POST or DELETE under /v1/admin/apps/{id}/secrets.",
            _ => "See /openapi/v1.json for what it takes.",
        });

    public static ApiError DiffersFromRoute(string name) =>
        Errors.Invalid($"'{name}' differs from the one in the route, and cannot be changed. Correct the route, or leave it out.");

    public static ApiError NoBody(string? member = null) => Errors.Invalid(
        $"{(member is null ? "The body" : $"'{Shortened(member)}'")} would be ignored: this route takes no body. Send none.");

    private static string Shortened(string name) => string.Concat(name.EnumerateRunes().Take(MaxQuotedLength));
}
