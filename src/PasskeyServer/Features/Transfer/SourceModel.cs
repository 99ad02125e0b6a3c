namespace PasskeyServer.Features.Transfer;

/// <summary>A file of another server's passkeys, or an export of our own. It is only ever read.</summary>
internal interface ISource : IDisposable
{
    /// <summary>How much has been read, from 0 to 1.</summary>
    double Progress { get; }

    /// <summary>What the operator should know about the file as a whole.</summary>
    IEnumerable<string> Notes => [];

    /// <summary>Its groups, and then its apps.</summary>
    IReadOnlyList<AccessRow> Access => [];

    /// <exception cref="SourceException">The rest of the file cannot be read.</exception>
    IEnumerable<SourceRow> Rows();
}

/// <param name="Tenant">The Bitwarden application to read.</param>
/// <param name="Encoding">Of a CSV file that has no byte-order mark.</param>
internal sealed record SourceOptions(string RpId, DateTime Now, string? Tenant, System.Text.Encoding? Encoding, DateOrder? DateOrder);

internal enum DateOrder
{
    Dmy,
    Mdy,
}

/// <param name="Place">Where a person finds the row, such as "line 12".</param>
/// <param name="Size">Roughly the bytes that it holds on to.</param>
/// <param name="Read">May run on any thread, after later rows have been read. It throws <see cref="RowException"/>.</param>
internal sealed record SourceRow(string Place, long Size, Func<SourceUser> Read)
{
    public static SourceRow Unusable(string place, string cause) => new(place, cause.Length, () => throw new RowException(cause));
}

/// <summary>A user as the source has them, not yet checked. Other servers' rows have one passkey each, and repeat the user.</summary>
internal sealed record SourceUser(string Username, byte[] Handle, IReadOnlyList<SourcePasskey> Passkeys)
{
    /// <summary>Only our own export has one.</summary>
    public Guid? Id { get; init; }

    /// <summary>The id by which another server's apps know the user. A new account takes it; it matches no account.</summary>
    public Guid? Subject { get; init; }

    public bool ChoseName { get; init; }

    /// <summary>Only our own export says so. Another server's admin may have got a passkey by a way that ours is denied.</summary>
    public bool Admin { get; init; }

    public IReadOnlyList<string> Groups { get; init; } = [];

    public IReadOnlyDictionary<string, System.Text.Json.JsonElement>? Claims { get; init; }

    public string? DisplayName { get; init; }

    public string? ExternalId { get; init; }

    public string? Email { get; init; }

    /// <summary>Only such an address is kept, since whoever reads its mail can recover the account.</summary>
    public bool EmailVerified { get; init; }

    public string? Languages { get; init; }

    public bool Disabled { get; init; }

    public DateTime? CreatedAt { get; init; }

    public IReadOnlyList<SourceRecoveryCode> RecoveryCodes { get; init; } = [];

    /// <summary>What the source had about them that cannot be carried.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];
}

internal sealed record SourcePasskey(byte[] Id, byte[] PublicKey)
{
    /// <summary>None means its user's.</summary>
    public byte[]? UserHandle { get; init; }

    public long SignCount { get; init; }

    public string? Name { get; init; }

    public Guid? Aaguid { get; init; }

    public string[] Transports { get; init; } = [];

    public bool? BackupEligible { get; init; }

    public bool? BackedUp { get; init; }

    public bool Attested { get; init; }

    public DateTime? CreatedAt { get; init; }

    public DateTime? LastUsedAt { get; init; }
}

internal sealed record SourceRecoveryCode(byte[] Hash, DateTime? CreatedAt);

/// <summary>One row cannot be used. The import goes on.</summary>
internal sealed class RowException(string cause) : Exception(cause)
{
    private const int MaxQuoted = 60;

    public static string Quote(string value) => value.Length > MaxQuoted ? $"'{value[..MaxQuoted]}...'" : $"'{value}'";

    public static void ThrowIfOtherRpId(string? rpId, SourceOptions options)
    {
        if (rpId is not null && !rpId.Equals(options.RpId, StringComparison.OrdinalIgnoreCase))
        {
            throw new RowException($"The passkey was made for the RP ID {Quote(rpId)}, and rp_id is {options.RpId}.");
        }
    }
}

/// <summary>The file cannot be read, or no further.</summary>
internal sealed class SourceException(string cause) : Exception(cause);
