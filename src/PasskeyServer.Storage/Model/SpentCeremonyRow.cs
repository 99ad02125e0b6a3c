namespace PasskeyServer.Storage;

/// <summary>A ceremony that has succeeded. The expiry leads the key, so that one index serves single use and the sweeper.</summary>
internal sealed record SpentCeremonyRow(DateTime ExpiresAt, Guid Id);
