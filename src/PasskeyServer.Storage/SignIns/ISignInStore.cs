namespace PasskeyServer.Storage;

/// <summary>The sign-in path, and the only part of the store that is written in plain SQL for speed.</summary>
internal interface ISignInStore
{
    /// <summary>Oldest first. Empty for an unknown name.</summary>
    ValueTask<List<PasskeyDescriptor>> ListDescriptorsAsync(string usernameKey);

    ValueTask<OwnedPasskey?> FindPasskeyAsync(byte[] credentialId);

    /// <summary>Spends the ceremony, moves the counter, opens the session and writes the events, all or nothing, durably.</summary>
    Task<WriteResult> CommitAsync(PasskeyUse use, SessionRow session);
}

internal sealed record PasskeyDescriptor(byte[] Id, string[] Transports);

internal sealed record OwnedPasskey(PasskeyRow Passkey, UserRow Owner);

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
    IReadOnlyList<EventRow> Events);
