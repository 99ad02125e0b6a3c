using System.Data;
using System.Data.Common;

namespace PasskeyServer.Storage.Sqlite;

/// <summary>A transaction that releases the <see cref="WriteLock"/> when it is disposed.</summary>
internal sealed class LockedTransaction(DbTransaction inner, IDisposable writeLock) : DbTransaction
{
    public override IsolationLevel IsolationLevel => inner.IsolationLevel;

    protected override DbConnection? DbConnection => inner.Connection;

    public override void Commit() => inner.Commit();

    public override void Rollback() => inner.Rollback();

    protected override void Dispose(bool disposing)
    {
        using (writeLock)
        {
            inner.Dispose();
        }

        base.Dispose(disposing);
    }
}
