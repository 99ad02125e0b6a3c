using System.IO.Compression;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.Apps;
using PasskeyServer.Storage;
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

    [Theory]
    [BothStores]
    public async Task Groups_claims_and_apps_come_along_under_their_ids_and_no_app_is_opened_wider(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        var (ada, secret) = (NewPerson(server), new string('s', 32));
        var hash = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(secret)));
        object Client(string id, bool limited, string alg) => new
        {
            id,
            name = id,
            callback_urls = """["https://app.example.org/cb","https://*.example.org/cb","http://nas.lan/cb"]"""u8.ToArray(),
            logout_callback_urls = "null"u8.ToArray(),
            credentials = JsonSerializer.SerializeToUtf8Bytes(new { secrets = new[] { new { alg, hash } } }),
            is_group_restricted = limited,
        };
        object Claim(string? user, string? group, string key, string value) => new { user_id = user, user_group_id = group, key, value };
        object Link(string client, string group) => new { oidc_client_id = client, user_group_id = group };
        var tables = new
        {
            users = new[] { User(ada), User(NewPerson(server)) },
            webauthn_credentials = new[] { Credential(ada) },
            user_groups = new[] { "staff", "Staff", "two words" }.Select(name => new { id = $"g-{name}", name, friendly_name = "All" }),
            user_groups_users = new[] { "g-staff", "g-two words" }.Select(id => new { user_id = IdOf(ada), user_group_id = id }),
            custom_claims = new[]
            {
                Claim(IdOf(ada), null, "quota", "10 GB"), Claim(IdOf(ada), null, "sid", "x"), Claim(null, "g-staff", "roles", "[1]"),
            },
            oidc_clients = new[] { Client("wiki", true, "sha256"), Client("open", false, "bcrypt"), Client("vault", true, "sha256") },
            oidc_clients_allowed_user_groups = new[] { Link("wiki", "g-staff"), Link("open", "g-staff"), Link("vault", "g-Staff") },
        };

        var run = await server.ImportAsync(Archive(server, JsonSerializer.Serialize(new { tables })));

        run.Adds(users: 1, passkeys: 1, leftOut: 3).Says(
            "'Staff' differs from another in case", "'two words' cannot be used", "'vault' is limited to groups", "has a wildcard",
            "'open' came without a secret", "claim 'sid' stays behind", "no passkey, who stay behind: 1");
        Assert.Equal(IdOf(ada), (await ada.SignsInAsync()).User.Id);
        var user = (await server.Admin.GetAsync($"/v1/admin/users/{IdOf(ada)}")).Is(200).Json;
        Assert.Equal("""["staff"]""", user["groups"]!.ToJsonString());
        Assert.Equal("""{"family_name":"Lovelace","given_name":"Ada","quota":"10 GB"}""", user["claims"]!.ToJsonString());
        Assert.Equal("""{"roles":[1]}""", (await server.Admin.GetAsync("/v1/admin/groups/staff")).Json["claims"]!.ToJsonString());
        var apps = (await new AppStore(server.Database).ListAsync()).OrderBy(app => app.Id);
        Assert.Equal(
            [("open", "", false), ("wiki", "staff", true)], apps.Select(a => (a.Id, string.Join(',', a.Groups), a.HasSecret(secret))));
        Assert.All(apps, app => Assert.Equal(["https://app.example.org/cb", "http://nas.lan/cb"], app.RedirectUris));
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
    public async Task Whatever_the_archive_holds_and_the_import_does_not_keep_is_named()
    {
        await using var server = await TestServer.StartAsync();
        var ada = NewPerson(server);
        var user = JsonSerializer.SerializeToNode(User(ada))!;
        (user["is_admin"], user["ldap_id"], user["birth_date"], user["locale"]) = (true, "uid=ada", "", "?");
        var secrets = new object[] { new { alg = "sha256", hash = new string('a', 64) }, new { alg = "bcrypt", hash = "$2a$" } };
        var client = new
        {
            id = "wiki",
            callback_urls = """["https://app.example.org/cb"]"""u8.ToArray(),
            credentials = JsonSerializer.SerializeToUtf8Bytes(new { secrets, federatedIdentities = new[] { new { issuer = "x" } } }),
            pkce_enabled = true,
        };
        var tables = new
        {
            users = new[] { user },
            webauthn_credentials = new[] { Credential(ada) },
            oidc_clients = new[] { client },
            api_keys = new[] { new { id = 1 } },
            signup_tokens = Array.Empty<object>(),
        };
        var path = Archive(server, JsonSerializer.Serialize(new { tables }));
        using (var archive = ZipFile.Open(path, ZipArchiveMode.Update))
        {
            archive.CreateEntryFromFile(server.Save("a picture"), "uploads/logo.png");
        }

        var run = (await server.ImportAsync(path)).Adds(users: 1, passkeys: 1).Says(
            $"The address '{ada.Username}' is not verified", "was an admin there", "'?' is not a language", "bcrypt", "stay behind: 1.",
            "tables hold data that is not imported: 'api_keys'.", "such as pictures",
            "not imported: 'oidc_clients.credentials.federatedIdentities', 'oidc_clients.pkce_enabled', 'users.ldap_id'.");

        Assert.Equal(8, run.Count("Notes"));
    }

    [Fact]
    public async Task An_operator_can_vouch_for_unverified_addresses()
    {
        var server = await TestServer.SharedAsync();
        var ada = NewPerson(server);
        var tables = new { users = new[] { User(ada) }, webauthn_credentials = new[] { Credential(ada) } };

        (await server.ImportAsync(Archive(server, JsonSerializer.Serialize(new { tables })), "--trust-emails")).Adds(users: 1, passkeys: 1);

        Assert.Equal(ada.Username, (await ada.SignsInAsync()).User.Email);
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
        first_name = "Ada",
        last_name = "Lovelace",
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
