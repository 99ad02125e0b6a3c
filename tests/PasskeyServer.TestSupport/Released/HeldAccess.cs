using System.Text.Json.Nodes;

namespace PasskeyServer.TestSupport;

/// <summary>What apps and admins hold.</summary>
/// <param name="ServiceSecrets">The secrets of an app with the client credentials grant.</param>
/// <param name="Browser">The cookies of the session that <paramref name="Grants"/> were made in.</param>
/// <param name="Claims">What userinfo said of that session's user.</param>
/// <param name="OfflineGrant">Its session has signed out.</param>
internal sealed record HeldProvider(
    HeldApp[] Apps,
    HeldApp[] ServiceSecrets,
    HeldSecret Browser,
    JsonObject Claims,
    HeldGrant[] Grants,
    HeldGrant OfflineGrant,
    HeldAppSecret Code,
    HeldAppSecret PushedRequest,
    HeldDeviceRequest DeviceRequest,
    HeldSecret[] ConsoleSessions,
    HeldSecret ConsoleInvitation)
{
    public TestApp App(string id, ApiClient api) => Apps.Single(app => app.Id == id).Calling(api);
}

internal sealed record HeldApp(string Id, string? Secret)
{
    public TestApp Calling(ApiClient api) => new(api, Id, Secret, TestApp.Callback);
}

internal sealed record HeldAppSecret(string App, string Secret, string? Id = null);

internal sealed record HeldGrant(string App, string AccessToken, string RefreshToken, string IdToken)
{
    public string Subject => (string)AppTokens.Part(IdToken)["sub"]!;

    public string SessionId => (string)AppTokens.Part(IdToken)["sid"]!;
}

internal sealed record HeldDeviceRequest(string App, string DeviceCode, string UserCode);

/// <param name="Receiver">The URL to which the release posted.</param>
/// <param name="PendingLogouts">The <c>sid</c> of each.</param>
internal sealed record HeldDeliveries(string Receiver, HeldWebhook[] Webhooks, string[] PendingLogouts);

/// <param name="Secrets">The current one, and any from before a rotation that still signs.</param>
internal sealed record HeldWebhook(string Id, string[] Secrets, HeldEvent[] Backlog);

internal sealed record HeldEvent(string Id, string Type, string? ExternalId);

/// <param name="Files">By their paths in the server's folder.</param>
internal sealed record HeldRealm(
    string Name, string Host, Dictionary<string, string> Files, HeldPasskey Passkey, string Cookie, HeldApp App, HeldGrant Grant);

/// <summary>What is left of access that was taken away under the release, all of it after the earlier export was made.</summary>
internal sealed record HeldRevoked(
    HeldLostPhone LostPhone,
    HeldDemotedAdmin DemotedAdmin,
    HeldErasedAdmin ErasedAdmin,
    string DeletedGroup,
    string DeletedApp,
    HeldMembership EndedMembership,
    HeldApp RemovedAppSecret,
    string ReplacedRecoveryCode);

/// <summary>A passkey that was removed, and what it had opened before. Its user has another passkey.</summary>
/// <param name="OfflineGrant">Made in the session of <paramref name="Cookie"/>.</param>
internal sealed record HeldLostPhone(HeldPasskey Passkey, string Cookie, HeldGrant OfflineGrant, HeldGrant OfflineGrantAfterSignOut);

/// <summary>What an admin made in the console before losing the role.</summary>
internal sealed record HeldDemotedAdmin(string UserId, HeldSecret Invitation, HeldAppSecret AppSecret, string WebhookId);

internal sealed record HeldErasedAdmin(HeldPasskey Passkey, string ExternalId);

internal sealed record HeldMembership(string UserId, string Group);
