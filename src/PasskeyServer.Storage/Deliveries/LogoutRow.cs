namespace PasskeyServer.Storage;

/// <summary>What an app is to be told when a session ends. It has no foreign key to the user, since it outlives an erasure.</summary>
/// <param name="Sid">The session's id as the app got it. A later sign-in in the same browser may have taken that session's place.</param>
internal sealed record LogoutRow(Guid Sid, string AppId, Guid UserId)
{
    /// <summary>Clearing it makes the logout due. The database does so when the session is deleted, by whatever statement.</summary>
    public Guid? SessionId { get; init; }

    public int Tries { get; init; }

    /// <summary>Also keeps other instances off it while one is trying.</summary>
    public DateTime? NextTryAt { get; init; }
}

/// <summary>Where a deleted app is sent the logouts that it is still owed.</summary>
internal sealed record DeletedAppRow(string Id, string BackchannelLogoutUri, string IdTokenAlg);
