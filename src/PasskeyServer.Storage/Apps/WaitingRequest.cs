namespace PasskeyServer.Storage;

/// <summary>What an app has asked for, and no person has answered yet.</summary>
internal interface IWaitingRequest
{
    /// <summary>Of each kind. Anyone can ask in a public app's name, so a further one ends the oldest.</summary>
    const int MaxPerApp = 5000;

    string AppId { get; }

    DateTime ExpiresAt { get; }
}

/// <param name="Hash">Of the random part of its <c>request_uri</c>.</param>
/// <param name="Parameters">As JSON.</param>
internal sealed record PushedRequestRow(byte[] Hash, string AppId, string Parameters, DateTime ExpiresAt) : IWaitingRequest;

/// <param name="Id">The id that its grant will have.</param>
internal sealed record DeviceRequestRow(
    Guid Id, string AppId, byte[] CodeHash, byte[] UserCodeHash, string[] Scopes, string[] Resources, DateTime ExpiresAt) : IWaitingRequest
{
    public DateTime? PolledAt { get; init; }

    public bool Denied { get; init; }
}
