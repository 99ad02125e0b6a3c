using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace PasskeyServer.Storage.Sqlite;

/// <summary>The writes of a sign-in, prepared on one connection.</summary>
internal sealed class SignInWriter(SqliteConnection connection) : IDisposable
{
    private readonly Statement _begin = new(connection, "BEGIN IMMEDIATE");
    private readonly Statement _commit = new(connection, "COMMIT");
    private readonly Statement _whyRefused = new(connection, SignInSql.WhyRefused, "passkey", "user", "ceremony_expiry", "ceremony");
    private readonly Statement _spend = new(connection, SignInSql.Spend, "ceremony_expiry", "ceremony");
    private readonly Statement _endOldestSessions = new(connection, SignInSql.EndOldestSessions, "user", "keep");

    private readonly Statement _moveCounter = new(
        connection,
        SignInSql.MoveCounter,
        "passkey", "user", "ceremony_expiry", "ceremony", "count", "must_rise", "eligible", "backed_up", "now");

    private readonly Statement _openSession = new(
        connection,
        SignInSql.OpenSession,
        "session", "user", "family", "secret", "proof", "now", "session_expiry", "agent", "address", "passkey");

    private readonly Statement _record = new(
        connection,
        $"INSERT INTO {SignInSql.EventColumns} VALUES (@time, @type, @actor, @outcome, @user, @address, @passkey, @detail)",
        "time", "type", "actor", "outcome", "user", "address", "passkey", "detail");

    public void Begin() => _begin.Run();

    public void Commit() => _commit.Run();

    /// <summary>Only the first statement can refuse, and it then changes nothing, so a refusal needs no rollback.</summary>
    public WriteResult Write(PasskeyUse use, SessionRow s)
    {
        var (expiry, ceremony) = use.Ceremony;
        var moved = _moveCounter.Run(
            use.PasskeyId, use.OwnerId, expiry, ceremony, use.SignCount, use.CounterMustRise, use.BackupEligible, use.BackedUp, use.Time);
        if (moved == 0)
        {
            return Enum.Parse<WriteResult>((string)_whyRefused.With(use.PasskeyId, use.OwnerId, expiry, ceremony).ExecuteScalar()!);
        }

        _spend.Run(expiry, ceremony);
        _endOldestSessions.Run(s.UserId, SessionRow.MaxPerUser - 1);
        _openSession.Run(
            s.Id, s.UserId, s.FamilyHash, s.SecretHash, (int)s.Proof, s.CreatedAt, s.ExpiresAt, s.UserAgent, s.Address, s.PasskeyId);
        foreach (var e in use.Events)
        {
            _record.Run(e.Time, e.Type, e.Actor, e.Outcome, e.UserId, e.Address, e.PasskeyId, e.Detail);
        }

        return WriteResult.Done;
    }

    public void Dispose()
    {
        // The connection goes back to a pool, which knows nothing of a transaction begun in SQL. With none open, this fails harmlessly.
        raw.sqlite3_exec(connection.Handle, "ROLLBACK");
        Statement[] all = [_begin, _commit, _whyRefused, _spend, _endOldestSessions, _moveCounter, _openSession, _record];
        foreach (var statement in all)
        {
            statement.Dispose();
        }

        connection.Dispose();
    }
}
