using System.IO.Compression;
using System.Text;
using System.Text.Json;
using PasskeyServer.Contracts;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Features.Transfer;

public sealed class PocketIdImportTests
{
    [Theory]
    [BothStores]
    public async Task A_passkey_from_the_archive_signs_in(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var (ada, disabled) = (NewPerson(server), NewPerson(server));
        var tables = new
        {
            webauthn_credentials = new[] { Credential(ada), Credential(disabled), Credential(NewPerson(server)) },
            users = new[] { User(ada, verified: true), User(disabled, disabled: true), User(NewPerson(server)) },
        };

        var run = await server.ImportAsync(Archive(server, JsonSerializer.Serialize(new { provider = "sqlite", tables })));

        run.Adds(users: 2, passkeys: 2, leftOut: 1).Says("webauthn_credentials row 3: Its user_id is no user's id.");
        var signIn = await ada.SignsInAsync();
        Assert.Equal((IdOf(ada), ada.Username, "Ada L."), (signIn.User.ExternalId, signIn.User.Email, signIn.User.DisplayName));
        Assert.Equal(("Phone", new DateTime(2025, 11, 25, 12, 39, 2)), (signIn.Passkey.Name, signIn.Passkey.CreatedAt));
        Assert.Equal(["hybrid", "internal"], signIn.Passkey.Transports);
        (await disabled.Person.LogInAsync()).IsRefused(403, ErrorCodes.AccountDisabled);
    }

    [Fact]
    public async Task Rows_are_found_across_megabytes_of_other_data_and_an_unverified_address_stays_behind()
    {
        var server = await TestServer.SharedAsync();
        var ada = NewPerson(server);
        var random = new Random(8);
        var others = Enumerable.Range(0, 3000)
            .Select(id => new { id = $"{id}", notes = new { users = new[] { random.GetHexString(900) } } });
        var tables = new { audit_logs = others, users = others.Append(User(ada)), webauthn_credentials = new[] { Credential(ada) } };

        (await server.ImportAsync(Archive(server, JsonSerializer.Serialize(new { tables })))).Adds(users: 1, passkeys: 1);

        Assert.Null((await ada.SignsInAsync()).User.Email);
    }

    [Fact]
    public async Task An_archive_that_is_oversized_damaged_or_something_else_is_refused_whole()
    {
        await using var server = await TestServer.CreateAsync();
        var hugeRow = JsonSerializer.Serialize(new { tables = new { users = new[] { new { id = new Random(8).GetHexString(2 << 20) } } } });
        var cutOff = Archive(server, """{"tables":{"users":[{"id":"1"}]}}""");
        File.WriteAllBytes(cutOff, File.ReadAllBytes(cutOff)[..60]);

        (await server.ImportAsync(Archive(server, new string(' ', 20 << 20)))).Fails("would unpack to 20 MB");
        (await server.ImportAsync(Archive(server, hugeRow))).Fails("more than 1 MB");
        (await server.ImportAsync(cutOff)).Fails("damaged or cut off");
        (await server.ImportAsync(Archive(server, """{"tables":{"users":[{"id":"1"}"""))).Fails("damaged or cut off");
        (await server.ImportAsync(Archive(server, "{}"))).Fails("has no users");
        (await server.ImportAsync(Archive(server, "<workbook/>", "xl/workbook.xml"))).Fails("save the sheet as CSV");
        Assert.False(Directory.Exists(Path.Combine(server.Folder, "data")));
    }

    [Fact]
    public async Task Random_damage_is_a_message_and_never_a_crash()
    {
        var server = await TestServer.SharedAsync();
        var ada = NewPerson(server);
        var tables = new { users = new[] { User(ada) }, webauthn_credentials = new[] { Credential(ada) } };

        server.SurvivesDamage(Archive(server, JsonSerializer.Serialize(new { tables })));
    }

    private static Newcomer NewPerson(TestServer server) => new(server, handle: Encoding.UTF8.GetBytes(Guid.NewGuid().ToString()));

    private static string IdOf(Newcomer person) => Encoding.UTF8.GetString(person.Passkey.UserHandle);

    private static object User(Newcomer person, bool verified = false, bool disabled = false) => new
    {
        id = IdOf(person),
        username = person.Username,
        email = person.Username,
        email_verified = verified,
        display_name = "Ada L.",
        disabled,
        created_at = "2025-11-25T12:00:00Z",
    };

    private static object Credential(Newcomer person) => new
    {
        user_id = IdOf(person),
        credential_id = person.Passkey.Id,

        // The key type, which is the map's first member, moved to its end: Go writes maps in any order.
        public_key = (byte[])[person.Passkey.PublicKey[0], .. person.Passkey.PublicKey[3..], .. person.Passkey.PublicKey[1..3]],
        transport = """["hybrid","internal"]"""u8.ToArray(),
        name = "Phone",
        backup_eligible = false,
        backup_state = false,
        created_at = "2025-11-25T12:39:02Z",
    };

    private static string Archive(TestServer server, string content, string entry = "database.json")
    {
        var path = server.NewPath();
        using var archive = ZipFile.Open(path, ZipArchiveMode.Create);
        using var writer = new StreamWriter(archive.CreateEntry(entry).Open());
        writer.Write(content);
        return path;
    }
}
