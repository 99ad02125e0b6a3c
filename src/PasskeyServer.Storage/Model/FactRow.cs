namespace PasskeyServer.Storage;

/// <summary>Something that the database remembers of its installation, such as the RP ID that its passkeys are for.</summary>
internal sealed record FactRow(string Name, string Value);
