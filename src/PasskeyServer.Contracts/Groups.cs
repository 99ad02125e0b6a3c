using System.Text.Json;

namespace PasskeyServer.Contracts;

/// <param name="Claims">Further claims that apps get about its members.</param>
public sealed record Group(
    string Name,
    int MemberCount,
    DateTime CreatedAt,
    string? Description = null,
    IReadOnlyDictionary<string, JsonElement>? Claims = null);

/// <summary>Makes a group or replaces its details: what is left out is removed. Its members stay.</summary>
public sealed record GroupRequest(string? Description = null, IReadOnlyDictionary<string, JsonElement>? Claims = null);
