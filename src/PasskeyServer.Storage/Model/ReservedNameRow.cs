namespace PasskeyServer.Storage;

/// <summary>A username that was erased or changed. Apps may still take whoever has it for its former holder.</summary>
/// <param name="Hash">A keyed hash, since an erasure must leave no name behind.</param>
/// <param name="UserId">Its last holder, who may take it back.</param>
internal sealed record ReservedNameRow(byte[] Hash, Guid UserId);
