namespace PasskeyServer.Storage;

/// <summary>An OAuth client.</summary>
internal sealed record AppRow
{
    public const int MaxSecrets = 5;

    public required string Id { get; init; }

    public required string Name { get; init; }

    public required string[] RedirectUris { get; init; }

    public required bool Public { get; init; }

    /// <summary>Names, with no foreign key: deleting a group must not empty the list, which would admit everyone.</summary>
    public required string[] Groups { get; init; }

    public required bool SkipConsent { get; init; }

    public required string[] Grants { get; init; }

    public required string[] Resources { get; init; }

    public required string IdTokenAlg { get; init; }

    public required string[] LogoutRedirectUris { get; init; }

    public string? BackchannelLogoutUri { get; init; }

    public string? LaunchUrl { get; init; }

    public required DateTime CreatedAt { get; init; }

    public List<AppSecretRow> Secrets { get; init; } = [];

    public bool Admits(UserRow user) => Groups is [] || user.GroupAmong(Groups) is not null;
}

internal sealed record AppSecretRow(Guid Id, string AppId, byte[] Hash, DateTime CreatedAt);

/// <summary>An app whose groups have changed, until the grants of those whom it no longer admits have all been revoked.</summary>
internal sealed record NarrowedAppRow(string AppId);
