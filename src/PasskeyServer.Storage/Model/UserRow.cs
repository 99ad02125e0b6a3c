namespace PasskeyServer.Storage;

internal sealed class UserRow
{
    public required Guid Id { get; init; }

    /// <summary>What authenticators know the account by: opaque, and never changed.</summary>
    public required byte[] Handle { get; init; }

    public required string Username { get; set; }

    /// <summary>The username with case and Unicode form folded away.</summary>
    public required string UsernameKey { get; set; }

    /// <summary>The user picked the name, so it says nothing of who they are.</summary>
    public bool ChoseName { get; set; }

    public required string DisplayName { get; set; }

    public string? ExternalId { get; set; }

    /// <summary>Only ever a verified address.</summary>
    public string? Email { get; set; }

    public string? EmailKey { get; set; }

    /// <summary>The languages for their mail, as their own browser listed them, such as <c>de-AT,en</c>.</summary>
    public string? Languages { get; set; }

    public bool Disabled { get; set; }

    /// <summary>May open the console.</summary>
    public bool Admin { get; set; }

    /// <summary>As it was read: <see cref="AccountStates"/> sets it when a change ends.</summary>
    public AccountState State { get; init; }

    /// <summary>A JSON object of further claims for apps.</summary>
    public string? Claims { get; set; }

    public required DateTime CreatedAt { get; init; }

    /// <summary>Always read with the user, in the same query.</summary>
    public List<MembershipRow> Memberships { get; init; } = [];

    /// <summary>The names of the user's groups, sorted without case.</summary>
    public string[] Groups
    {
        get
        {
            var names = Memberships.ConvertAll(m => m.GroupName).ToArray();
            Array.Sort(names, (one, other) => string.CompareOrdinal(GroupRow.KeyOf(one), GroupRow.KeyOf(other)));
            return names;
        }
    }

    /// <summary>One of the user's groups that a limit names. Limits go by name, so a deleted group's admits nobody.</summary>
    public string? GroupAmong(string[] limit) =>
        Memberships.Find(membership => limit.Contains(membership.GroupName, StringComparer.OrdinalIgnoreCase))?.GroupName;
}
