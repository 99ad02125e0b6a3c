using System.Text;
using PasskeyServer.TestSupport;
using static PasskeyServer.Tests.Features.Transfer.TransferSteps;

namespace PasskeyServer.Tests.Features.Transfer;

public sealed class BitwardenImportTests
{
    [Theory]
    [BothStores]
    public async Task Passkeys_sign_in_under_their_alias_or_else_their_user_id(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var path = NewDatabase(server);
        var (aliasedId, hashedId) = (Guid.NewGuid().ToString(), Guid.NewGuid().ToString());
        var aliased = new Newcomer(server, handle: Encoding.UTF8.GetBytes(aliasedId));
        var hashed = new Newcomer(server, hashedId, Encoding.UTF8.GetBytes(hashedId));
        var elsewhere = new Newcomer(server, rpId: "console.example");
        Add(path, "shop", aliasedId, aliased);
        Add(path, "shop", hashedId, hashed);
        Add(path, "console", "1", elsewhere);
        RunSql(path, "INSERT INTO Aliases VALUES ('shop', 'a', @p0, @p1), ('shop', 'b', @p2, NULL)", aliasedId, aliased.Username, hashedId);
        RunSql(path, "INSERT INTO Aliases VALUES ('console', 'c', @p0, 'a name in another application')", hashedId);

        var run = await server.ImportAsync(path);

        run.Adds(users: 2, passkeys: 2, leftOut: 1).Says("Credentials row 3", "RP ID 'console.example'", "become no username: 2.");
        var stored = await server.StoredAsync(aliased);
        Assert.Equal((null, null, new DateTime(2024, 5, 6, 7, 8, 9, 123)), (stored.BackupEligible, stored.LastUsedAt, stored.CreatedAt));
        var signIn = await aliased.SignsInAsync();
        Assert.Equal((aliasedId, "Key ring", "YubiKey 5"), (signIn.User.ExternalId, signIn.Passkey.Name, signIn.Passkey.Provider));
        Assert.Equal(["usb", "nfc"], signIn.Passkey.Transports);
        await hashed.SignsInAsync();
    }

    [Fact]
    public async Task Two_applications_on_one_rp_id_are_never_merged()
    {
        var server = await TestServer.SharedAsync();
        var (path, id) = (NewDatabase(server), Guid.NewGuid().ToString());
        var customer = new Newcomer(server, id, Encoding.UTF8.GetBytes(id));
        var clerk = new Newcomer(server, id, customer.Passkey.UserHandle);
        Add(path, "shop", id, customer);
        Add(path, "staff", id, clerk);

        (await server.ImportAsync(path)).Fails("shop, staff. Choose one with --tenant");
        (await server.ImportAsync(path, "--tenant", "shpo")).Fails("shop, staff");
        (await server.ImportAsync(path, "--tenant", "staff")).Adds(users: 1, passkeys: 1);

        await clerk.SignsInAsync();
        await customer.IsUnknownAsync();
    }

    private static string NewDatabase(TestServer server)
    {
        var path = server.NewPath();
        RunSql(path, """
            CREATE TABLE Aliases (Tenant TEXT, Alias TEXT, UserId TEXT, Plaintext TEXT, PRIMARY KEY (Tenant, Alias));
            CREATE TABLE Credentials (
                Tenant TEXT, UserId TEXT, DescriptorId BLOB, PublicKey BLOB, UserHandle BLOB, RPID TEXT, SignatureCounter INTEGER,
                AaGuid TEXT, Nickname TEXT, DescriptorTransports TEXT, IsBackupEligible INTEGER, BackupState INTEGER,
                CreatedAt TEXT, LastUsedAt TEXT, PRIMARY KEY (Tenant, DescriptorId))
            """);
        return path;
    }

    private static void Add(string path, string tenant, string userId, Newcomer person) => RunSql(
        path,
        """
        INSERT INTO Credentials VALUES (@p0, @p1, @p2, @p3, @p4, @p5, 0, 'CB69481E-8FF7-4039-93EC-0A2729A154A8', 'Key ring',
            '["usb","nfc"]', NULL, NULL, '2024-05-06 07:08:09.1234567', '0001-01-01 00:00:00')
        """,
        [tenant, userId, person.Passkey.Id, person.Passkey.PublicKey, person.Passkey.UserHandle, person.Passkey.RpId]);
}
