namespace PasskeyServer.Storage;

internal sealed class GroupRow
{
    /// <summary>As it was first spelled. That never changes, since apps compare it exactly.</summary>
    public required string Name { get; init; }

    /// <summary>The name in lower case.</summary>
    public required string NameKey { get; init; }

    public string? Description { get; set; }

    /// <summary>A JSON object of further claims for its members.</summary>
    public string? Claims { get; set; }

    public required DateTime CreatedAt { get; init; }

    public static string KeyOf(string name) => name.ToLowerInvariant();
}

/// <summary>It holds the group's name, so that a user's groups take no further join.</summary>
internal sealed record MembershipRow(Guid UserId, string GroupName)
{
    /// <summary>Keeps a token or a header that lists them all within the 8 KB that proxies allow.</summary>
    public const int MaxPerUser = 64;
}
