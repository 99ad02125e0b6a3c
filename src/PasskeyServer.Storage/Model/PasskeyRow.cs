namespace PasskeyServer.Storage;

internal sealed class PasskeyRow
{
    public const int MaxPerUser = 100;

    /// <summary>The credential id.</summary>
    public required byte[] Id { get; init; }

    public required Guid UserId { get; init; }

    /// <summary>Set only for an imported passkey that was made under another handle than its account's.</summary>
    public byte[]? UserHandle { get; init; }

    /// <summary>A COSE key.</summary>
    public required byte[] PublicKey { get; init; }

    public required long SignCount { get; init; }

    public required string Name { get; set; }

    public Guid? Aaguid { get; init; }

    public required string[] Transports { get; init; }

    /// <summary>Unknown for some imported passkeys, until their first use.</summary>
    public bool? BackupEligible { get; init; }

    public bool? BackedUp { get; init; }

    public bool Attested { get; init; }

    public required DateTime CreatedAt { get; init; }

    public DateTime? LastUsedAt { get; init; }
}
