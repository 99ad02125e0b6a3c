namespace PasskeyServer.Storage.Transfer;

internal sealed record StoredAccount(UserRow User, IReadOnlyList<PasskeyRow> Passkeys, IReadOnlyList<EnrollmentRow> RecoveryCodes);

internal static class AccountSnapshot
{
    private const int PageSize = 500;

    /// <summary>Every account, in an order that is the same on both databases. The caller holds a snapshot.</summary>
    public static IEnumerable<StoredAccount> ReadAccounts(this BulkConnection db)
    {
        for (var page = db.UsersAfter(null, PageSize); page.Count > 0; page = db.UsersAfter(page[^1].Id, PageSize))
        {
            var ids = page.Select(user => user.Id).ToArray();
            var passkeys = db.PasskeysBy("user_id", ids).OrderBy(p => p.Id, ByteOrder.Instance).ToLookup(p => p.UserId);
            var codes = db.RecoveryCodesBy("user_id", ids).OrderBy(c => c.Hash, ByteOrder.Instance).ToLookup(c => c.UserId);
            var memberships = db.MembershipsOf(ids).ToLookup(m => m.UserId);
            foreach (var user in page)
            {
                user.Memberships.AddRange(memberships[user.Id]);
                yield return new StoredAccount(user, [.. passkeys[user.Id]], [.. codes[user.Id]]);
            }
        }
    }
}
