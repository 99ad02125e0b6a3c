using Microsoft.EntityFrameworkCore;

namespace PasskeyServer.Storage;

/// <summary>The right by which a change is asked for. It was checked when the request arrived, and may have been withdrawn since.</summary>
/// <param name="HolderId">The user whose lock keeps it from being withdrawn while the change is made.</param>
internal abstract record Authority(Guid? HolderId)
{
    /// <summary>For what no row can withdraw: the admin key, a command, and the server's own records.</summary>
    public static readonly Authority Standing = new Unconditional();

    public static Authority Of(SessionRow session, DateTime now) => new LiveSession(session.UserId, session.Id, now);

    /// <summary>Asked inside the change's transaction, under the holder's lock.</summary>
    public abstract Task<bool> HoldsAsync(PasskeyDb db);

    private sealed record Unconditional() : Authority(HolderId: null)
    {
        public override Task<bool> HoldsAsync(PasskeyDb db) => Task.FromResult(true);
    }

    private sealed record LiveSession(Guid UserId, Guid SessionId, DateTime Now) : Authority(UserId)
    {
        public override Task<bool> HoldsAsync(PasskeyDb db) => db.LiveSession(SessionId, Now).AnyAsync();
    }
}
