using Microsoft.EntityFrameworkCore;

namespace PasskeyServer.Storage;

/// <summary>The right by which a change is asked for. It was checked when the request arrived, and may have been withdrawn since.</summary>
/// <param name="HolderId">The user whose lock keeps it from being withdrawn while the change is made.</param>
internal abstract record Authority(Guid? HolderId)
{
    /// <summary>For what no row can withdraw: the admin key, a command, and the server's own records.</summary>
    public static readonly Authority Standing = new Unconditional();

    /// <summary>Whether its holder's changes to their own account must leave somebody who can open the console.</summary>
    public virtual bool MustLeaveAnAdmin => false;

    public static Authority Of(SessionRow session, DateTime now) => new LiveSession(session.UserId, session.Id, now);

    public static Authority Of(ConsoleSessionRow session, DateTime now) => new LiveConsole(session.UserId, session.Id, now);

    /// <summary>For a change that could lead to the console. Without the console's session, a grant of admin ends it.</summary>
    public static Authority ForSensitiveChange(SessionRow session, ConsoleSessionRow? console, DateTime now) =>
        new Both(Of(session, now), console is null ? new NoAdmin(session.UserId) : Of(console, now));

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

    private sealed record LiveConsole(Guid UserId, Guid SessionId, DateTime Now) : Authority(UserId)
    {
        public override bool MustLeaveAnAdmin => true;

        public override Task<bool> HoldsAsync(PasskeyDb db) => db.LiveConsoleSession(SessionId, Now).AnyAsync();
    }

    private sealed record NoAdmin(Guid UserId) : Authority(UserId)
    {
        public override Task<bool> HoldsAsync(PasskeyDb db) => db.Users.AnyAsync(u => u.Id == UserId && !u.Admin);
    }

    private sealed record Both(Authority First, Authority Second) : Authority(First.HolderId)
    {
        public override bool MustLeaveAnAdmin => Second.MustLeaveAnAdmin;

        public override async Task<bool> HoldsAsync(PasskeyDb db) => await First.HoldsAsync(db) && await Second.HoldsAsync(db);
    }
}
