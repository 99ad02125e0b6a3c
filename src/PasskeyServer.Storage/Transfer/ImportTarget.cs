using System.Data.Common;

namespace PasskeyServer.Storage.Transfer;

/// <summary>Where an import looks for what is there, and where it writes. A dry run differs from a real one in this alone.</summary>
internal sealed class ImportTarget : IDisposable
{
    private readonly BulkConnection _written;
    private readonly BulkConnection[] _read;

    private ImportTarget(BulkConnection written, BulkConnection? untouched) =>
        (_written, _read) = (written, untouched is null ? [written] : [untouched, written]);

    public static async Task<ImportTarget> OpenAsync(Database database) => new(await BulkConnection.OpenAsync(database), untouched: null);

    /// <summary>Writes to a scratch file that lies over the database, so that later rows meet earlier ones as they really would.</summary>
    /// <param name="database">None where it has not been made yet.</param>
    public static async Task<ImportTarget> RehearseAsync(Database? database) =>
        new(SqliteBulk.OpenScratch(), database is null ? null : await BulkConnection.OpenAsync(database));

    public KnownRows Find(ImportKeys keys)
    {
        var snapshots = Array.ConvertAll(_read, db => db.BeginSnapshot());
        try
        {
            return FindInSnapshots(keys);
        }
        finally
        {
            Array.ForEach(snapshots, snapshot => snapshot.Dispose());
        }
    }

    public List<GroupRow> Groups() => All(BulkRows.AllGroups);

    public List<AppRow> Apps() => All(BulkRows.AllApps);

    /// <summary>Those of these hashes that <see cref="Deletions"/> has.</summary>
    public List<byte[]> Deleted(params byte[][] hashes) =>
        All(db => db.Find("SELECT hash FROM deletions WHERE hash", hashes, row => row.Bytes()));

    /// <summary>One short transaction. False, with nothing written, if someone else has changed what <see cref="Find"/> saw.</summary>
    public bool TryWrite(ImportChanges changes)
    {
        if (changes.IsEmpty)
        {
            return true;
        }

        try
        {
            using var transaction = _written.BeginWrite();
            _written.Insert(Tables.Groups, changes.Groups);
            _written.Insert(AppTables.Apps, changes.Apps);
            _written.Insert(AppTables.Secrets, changes.Apps.SelectMany(app => app.Secrets));
            _written.Insert(Tables.Users, changes.Users);
            _written.Insert(Tables.Memberships, changes.Users.SelectMany(user => user.Memberships));
            _written.Insert(Tables.Passkeys, changes.Passkeys);
            _written.Insert(Tables.Enrollments, changes.RecoveryCodes);
            _written.Insert(Tables.Events, changes.Events);
            Guid[] changed = [.. changes.Users.Select(user => user.Id).Union(changes.Passkeys.Select(passkey => passkey.UserId))];
            _written.Find(AccountStates.RestateWhere, changed, _ => 0);
            changes.RaisedCounters.ForEach(raise => Raise(raise.Passkey, raise.SignCount));
            transaction.Commit();
            return true;
        }
        catch (DbException fault) when (_written.IsConflict(fault))
        {
            return false;
        }
    }

    public void Dispose() => Array.ForEach(_read, db => db.Dispose());

    private KnownRows FindInSnapshots(ImportKeys keys)
    {
        var known = new KnownRows();
        All(db => db.PasskeysBy("id", keys.PasskeyIds)).ForEach(known.Add);
        All(db => db.UsersBy("id", [.. keys.UserIds.Union(known.Passkeys.Values.Select(passkey => passkey.UserId))])).ForEach(known.Add);
        All(db => db.UsersBy("handle", [.. keys.Handles.Where(key => !known.ByHandle.ContainsKey(key))])).ForEach(known.Add);
        All(db => db.UsersBy("username_key", [.. keys.UsernameKeys.Except(known.ByUsernameKey.Keys)])).ForEach(known.Add);
        All(db => db.UsersBy("external_id", [.. keys.ExternalIds.Except(known.ByExternalId.Keys)])).ForEach(known.Add);
        All(db => db.UsersBy("email_key", [.. keys.EmailKeys.Except(known.EmailKeys)])).ForEach(known.Add);

        Guid[] users = [.. known.ById.Keys];
        All(db => db.PasskeysBy("user_id", users)).ForEach(known.Add);
        known.Memberships.UnionWith(All(db => db.MembershipsOf(users)).Select(row => (row.UserId, GroupRow.KeyOf(row.GroupName))));
        known.Deleted.UnionWith(Deleted(keys.DeletionHashes));
        known.CodeHashes.UnionWith(All(db => db.RecoveryCodesBy("hash", keys.CodeHashes)).Select(code => code.Hash));
        Groups().ForEach(group => known.GroupNamesByKey[group.NameKey] = group.Name);
        return known;
    }

    private List<T> All<T>(Func<BulkConnection, List<T>> find) => [.. _read.SelectMany(find)];

    private void Raise(PasskeyRow passkey, long signCount)
    {
        var isOverlay = _read.Length > 1;
        if (isOverlay && _written.PasskeysBy("id", [passkey.Id]) is [])
        {
            _written.Insert(Tables.Passkeys, [passkey]);
        }

        // A sign-in may have moved the counter further since it was read.
        _written.Execute("UPDATE passkeys SET sign_count = @p1 WHERE id = @p0 AND sign_count < @p1", passkey.Id, signCount);
    }
}
