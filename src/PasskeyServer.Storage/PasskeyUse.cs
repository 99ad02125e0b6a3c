namespace PasskeyServer.Storage;

/// <summary>A verified assertion, as the database must record it.</summary>
/// <param name="CounterMustRise">Refuse the use unless the counter is above the stored one, or both are zero.</param>
internal sealed record PasskeyUse(
    SpentCeremonyRow Ceremony,
    byte[] PasskeyId,
    Guid OwnerId,
    long SignCount,
    bool CounterMustRise,
    bool BackupEligible,
    bool BackedUp,
    DateTime Time,
    IReadOnlyList<EventRow> Events)
{
    // The passkey may have been removed since it was checked, and its id registered on another account.
    private const string IsOwners = "user_id = $1 AND id = $2";

    // The stored counter never falls.
    private const string MoveCounter = $"""
        UPDATE passkeys
        SET sign_count = CASE WHEN sign_count < $3 THEN $3 ELSE sign_count END, backup_eligible = $5, backed_up = $6, last_used_at = $7
        WHERE {IsOwners} AND EXISTS ({UserStore.Enabled}) AND (NOT $4 OR sign_count < $3 OR sign_count = 0)
        """;

    /// <summary>The passkey was stored as synced and is not, or the reverse, or this is the first that is known of it.</summary>
    public bool ChangesEligibility { get; init; }

    /// <summary>Spends the ceremony, moves the counter and writes the events. The owner's lock comes first.</summary>
    public Sql[] Steps() =>
    [
        Tables.Spend(Ceremony),
        new Sql($"SELECT 1 FROM passkeys WHERE {IsOwners}", OwnerId, PasskeyId).OrElse(WriteResult.CredentialUnknown).AsExplanation(),
        UserStore.IsEnabled(OwnerId).AsExplanation(),
        new Sql(MoveCounter, OwnerId, PasskeyId, SignCount, CounterMustRise, BackupEligible, BackedUp, Time)
            .OrElse(WriteResult.CounterRegressed),
        .. Events.Select(record => Tables.Events.Insert(record)),
        .. ChangesEligibility ? [AccountStates.Restate(OwnerId)] : Array.Empty<Sql>(),
    ];
}
