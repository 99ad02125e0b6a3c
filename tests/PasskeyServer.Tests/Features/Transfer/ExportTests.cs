using System.Text.Json.Nodes;
using Microsoft.EntityFrameworkCore;
using PasskeyServer.Contracts;
using PasskeyServer.Storage.Transfer;
using PasskeyServer.TestSupport;
using static PasskeyServer.Tests.Features.Transfer.Newcomer;

namespace PasskeyServer.Tests.Features.Transfer;

public sealed class ExportTests
{
    // An indented line continues the one above it.
    private const string VersionOne = """
        {"type":"header","format":"passkey-server","version":1,"rpId":"localhost"}
        {"type":"user","id":"01950000-0000-7000-8000-000000000001","username":"Zoë","displayName":"Zoë \"Z\" <O'Neill>",
          "userHandle":"AQID","externalId":"42","email":"zoe@example.org","languages":"de-AT,en","disabled":false,
          "createdAt":"2025-01-02T03:04:05.678Z",
          "passkeys":[{"id":"BAUG","publicKey":"KEY","userHandle":"BwgJ","signCount":4294967295,"name":"Key ring",
          "aaguid":"cb69481e-8ff7-4039-93ec-0a2729a154a8","transports":["usb","new, kind"],"backupEligible":true,"backedUp":false,
          "attested":true,"createdAt":"2025-01-02T03:04:06Z","lastUsedAt":"2025-02-03T04:05:06Z"},
          {"id":"_w","publicKey":"KEY","signCount":0,"name":"Passkey","transports":[],"attested":false,"createdAt":"2025-01-01T00:00:00Z"}],
          "recoveryCodes":[{"hash":"AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA","createdAt":"2025-01-02T03:04:07Z"}]}
        {"type":"user","id":"f1950000-0000-7000-8000-000000000000","username":"invited","displayName":"invited","userHandle":"CgsM",
          "disabled":true,"createdAt":"2025-01-02T03:04:05Z","passkeys":[],"recoveryCodes":[]}
        {"type":"end","users":2,"passkeys":2,"recoveryCodes":1}
        """;

    private const string VersionTwo = """
        {"type":"header","format":"passkey-server","version":2,"rpId":"localhost"}
        {"type":"group","name":"admins","createdAt":"2025-01-01T00:00:00Z"}
        {"type":"group","name":"Staff","description":"Büro","claims":{"Quota":5,"roles":["a"]},"createdAt":"2025-01-01T00:00:00Z"}
        {"type":"app","id":"wiki","name":"Wiki","redirectUris":["https://wiki.example.org/cb"],"public":false,"groups":["staff","deleted"],
          "skipConsent":true,"grants":["authorization_code","device_code"],"resources":["https://api.example.org"],"idTokenAlg":"ES256",
          "logoutRedirectUris":["https://wiki.example.org/bye"],"backchannelLogoutUri":"https://wiki.example.org/out",
          "launchUrl":"https://wiki.example.org/","createdAt":"2025-01-01T00:00:00Z",
          "secrets":[{"id":"01950000-0000-7000-8000-000000000002",
          "hash":"AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA","createdAt":"2025-01-02T03:04:07Z"}]}
        {"type":"user","id":"01950000-0000-7000-8000-000000000001","username":"ada","displayName":"Ada","userHandle":"AQID",
          "choseName":true,"groups":["admins","Staff"],"claims":{"given_name":"Zoë"},"disabled":false,
          "createdAt":"2025-01-02T03:04:05Z","passkeys":[],"recoveryCodes":[]}
        {"type":"end","users":1,"passkeys":0,"recoveryCodes":0,"groups":2,"apps":1}
        """;

    [Theory]
    [BothStores]
    public async Task Every_member_of_version_1_is_read_and_written_back_as_it_was(Store store)
    {
        await using var server = await TestServer.CreateAsync(store);
        var lines = Sample(server);

        Assert.Equal(1, (await server.ImportAsync(server.Save(lines))).Adds(users: 2, passkeys: 2).Count("Recovery codes added"));
        (await server.ImportAsync(server.Save(lines))).Adds(users: 0, passkeys: 0);

        Assert.Equal(lines[1..^1], File.ReadAllLines(await server.ExportAsync())[1..^1]);
    }

    [Theory]
    [BothStores]
    public async Task Every_member_of_version_2_is_read_and_written_back_and_a_repeat_revives_no_membership(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        var lines = VersionTwo.Replace("\n  ", "").Split('\n');

        var rehearsal = (await server.ImportAsync(server.Save(lines), "--dry-run")).Adds(users: 1, passkeys: 0);
        var run = (await server.ImportAsync(server.Save(lines))).Adds(users: 1, passkeys: 0);

        Assert.All([rehearsal, run], report => Assert.Equal((2, 1), (report.Count("Groups added"), report.Count("Apps added"))));
        Assert.Equal(lines, File.ReadAllLines(await server.ExportAsync()));
        (await server.Admin.DeleteAsync("/v1/admin/groups/staff/members/01950000-0000-7000-8000-000000000001")).Is(204);
        (await server.ImportAsync(server.Save(lines))).Adds(users: 0, passkeys: 0).Says("'wiki' is here already");
        Assert.Equal(0, (await server.Admin.GetAsync("/v1/admin/groups/staff")).As<Group>().MemberCount);
        (await server.ImportAsync(server.Save([lines[0], .. lines[2..]]))).Fails("counts 4 groups, apps and users, and it has 3");
    }

    [Theory]
    [InlineData(Store.Sqlite, Store.Postgres)]
    [InlineData(Store.Postgres, Store.Sqlite)]
    public async Task Users_move_to_the_other_database_with_their_ids_passkeys_and_recovery_codes(Store from, Store to)
    {
        await using var old = await TestServer.StartAsync(from);
        await using var next = await TestServer.StartAsync(to, ("origins", old.Url));
        var ada = await Person.RegisteredAsync(old.Api);
        var codes = (await ada.Api.PostAsync("/v1/me/recovery-codes")).Is(201).Json["codes"]!.AsArray();
        (await ada.Api.PostAsync("/v1/me/enrollments")).Is(201);
        var path = await old.ExportAsync();

        Assert.Equal(10, (await next.ImportAsync(path)).Adds(users: 1, passkeys: 1).Count("Recovery codes added"));

        Assert.Equal(File.ReadAllText(path), File.ReadAllText(await next.ExportAsync()));
        foreach (var request in new LoginChallengeRequest[] { new(ada.Username), new() })
        {
            var challenge = (await next.Api.PostAsync("/v1/login/challenge", request)).As<RequestChallengeResponse>();
            var verify = new LoginVerifyRequest(challenge.Ceremony, ada.Authenticator.Get(challenge.PublicKey));
            Assert.Equal(ada.Latest.User, (await next.Api.PostAsync("/v1/login/verify", verify)).As<SignIn>().User);
        }

        var recovery = new RegisterChallengeRequest(EnrollmentToken: (string)codes[0]!);
        Assert.Equal(ada.Id, (await new Person(next.Api).RegisterAsync(recovery)).As<SignIn>(201).User.Id);

        // A spent code stays spent.
        (await next.ImportAsync(path)).Adds(users: 0, passkeys: 0);
        (await next.Api.PostAsync("/v1/register/challenge", recovery)).IsRefused(400, ErrorCodes.EnrollmentInvalid);
    }

    [Theory]
    [BothStores]
    public async Task An_export_sees_one_moment_while_the_server_goes_on_writing(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        (await server.ImportAsync(server.Save([CsvHeader, .. ImportBatchTests.Crowd(server, 600)]))).Adds(users: 600, passkeys: 600);
        using var connection = await BulkConnection.OpenAsync(server.Database);
        using var snapshot = connection.BeginSnapshot();
        List<StoredAccount> seen = [];

        foreach (var account in connection.ReadAccounts())
        {
            if (seen is [])
            {
                await server.Database.ChangeAsync(db => db.Passkeys.ExecuteDeleteAsync());
                await Person.RegisteredAsync(server.Api);
            }

            seen.Add(account);
        }

        Assert.Equal(600, seen.DistinctBy(account => account.User.Id).Count());
        Assert.All(seen, account => Assert.Single(account.Passkeys));
    }

    [Fact]
    public async Task A_file_that_is_cut_off_anywhere_or_lacks_a_line_imports_nothing()
    {
        await using var server = await TestServer.CreateAsync();
        var lines = Sample(server);

        (await server.ImportAsync(server.Save(lines[..1]))).Fails("cut off in line 1");
        (await server.ImportAsync(server.Save(lines[..^1]))).Fails("cut off in line 3");
        (await server.ImportAsync(server.Save(lines[0], lines[1], lines[2][..40]))).Fails("cut off in line 3");
        (await server.ImportAsync(server.Save([.. lines[..^1], lines[^1][..^1]]))).Fails("cut off in line 4");
        (await server.ImportAsync(server.Save(lines[0], lines[2], lines[3]))).Fails("counts 2 users, and it has 1");
        (await server.ImportAsync(server.Save(lines[0], new string('x', 2 << 20), lines[3]))).Fails("Line 2 is longer than 1 MB");
        Assert.False(Directory.Exists(Path.Combine(server.Folder, "data")));
    }

    [Theory]
    [InlineData("\"version\":1", "\"version\":3", "version 3 of the format")]
    [InlineData("localhost", "id.example.org", "made for the RP ID 'id.example.org'")]
    public async Task A_file_of_a_later_version_or_another_rp_id_imports_nothing(string ours, string theirs, string cause)
    {
        await using var server = await TestServer.CreateAsync();

        (await server.ImportAsync(server.Save(Sample(server).Select(line => line.Replace(ours, theirs))))).Fails(cause);
    }

    [Fact]
    public async Task A_damaged_line_or_a_clashing_id_costs_that_user_and_a_bad_key_costs_that_passkey()
    {
        await using var server = await TestServer.CreateAsync();
        var lines = Sample(server);
        var zoe = JsonNode.Parse(lines[1])!;
        zoe["passkeys"]![1]!["publicKey"] = "AAAA";
        var impostor = lines[2].Replace("f1950000-0000-7000-8000-000000000000", (string)zoe["id"]!);

        var run = await server.ImportAsync(
            server.Save(lines[0], "{\"type\":", zoe.ToJsonString(), impostor, """{"type":"end","users":3}"""));

        run.Adds(users: 1, passkeys: 1, leftOut: 3)
            .Says("line 2: The line is not valid JSON", "line 3: Passkey 2: The public key", "line 4: The id of 'invited' belongs");
    }

    [Fact]
    public async Task An_export_names_the_rp_id_of_the_data_whatever_the_shell_has_set()
    {
        await using var server = await TestServer.CreateAsync();
        (await server.ImportAsync(server.Save(Sample(server)))).Adds(users: 2, passkeys: 2);
        server.Set(("rp_id", "id.example.org"));

        Assert.Equal("localhost", (string?)JsonNode.Parse(File.ReadLines(await server.ExportAsync()).First())!["rpId"]);
    }

    [Fact]
    public async Task Random_damage_is_a_message_and_never_a_crash()
    {
        var server = await TestServer.SharedAsync();

        server.SurvivesDamage(server.Save(Sample(server)));
    }

    private static string[] Sample(TestServer server) =>
        VersionOne.Replace("\n  ", "").Replace("KEY", Bytes.Encode(new Newcomer(server).Passkey.PublicKey)).Split('\n');
}
