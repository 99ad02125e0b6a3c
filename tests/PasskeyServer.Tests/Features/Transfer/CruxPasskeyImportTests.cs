using System.Formats.Cbor;
using System.Text.Json;
using PasskeyServer.Contracts;
using PasskeyServer.Testing;
using PasskeyServer.TestSupport;
using static PasskeyServer.Tests.Features.Transfer.TransferSteps;

namespace PasskeyServer.Tests.Features.Transfer;

public sealed class CruxPasskeyImportTests
{
    [Theory]
    [BothStores]
    public async Task Each_kind_of_key_is_rebuilt_and_signs_in(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var path = NewDatabase(server);
        var people = Enum.GetValues<PasskeyAlgorithm>().Select(algorithm => new Newcomer(server, algorithm: algorithm)).ToList();
        people.ForEach(person => Register(path, person));

        Assert.Contains("crux-passkey", (await server.ImportAsync(path)).Adds(users: 3, passkeys: 3).Output);

        foreach (var person in people)
        {
            Assert.Equal(new Guid(person.Passkey.UserHandle, bigEndian: true).ToString(), (await person.SignsInAsync()).User.ExternalId);
        }
    }

    [Fact]
    public async Task Repeated_rows_become_one_user_and_keep_the_highest_counter()
    {
        var server = await TestServer.SharedAsync();
        var path = NewDatabase(server);
        var phone = new Newcomer(server, $"José {Guid.NewGuid()}");
        var laptop = new Newcomer(server, phone.Username, phone.Passkey.UserHandle);
        Register(path, phone);
        Register(path, laptop);
        AddPasskeyRow(path, phone, counter: 10);
        AddPasskeyRow(path, phone, counter: 9);
        RunSql(path, "INSERT INTO credentials VALUES (@p0, x'7b')", phone.Passkey.UserHandle);

        var run = await server.ImportAsync(path, "--from", "crux-passkey");

        run.Adds(users: 1, passkeys: 2, leftOut: 1).Says("credentials row 5: credentials is not valid JSON");
        Assert.Equal(0, run.Count("Passkeys already here"));
        Assert.Equal(10, (await server.StoredAsync(phone)).SignCount);
        await laptop.SignsInAsync();
    }

    [Fact]
    public async Task A_source_in_wal_mode_is_left_as_it_was_with_nothing_beside_it()
    {
        var server = await TestServer.SharedAsync();
        var path = NewDatabase(server);
        RunSql(path, "PRAGMA journal_mode = WAL");
        Register(path, new Newcomer(server));
        var before = File.ReadAllBytes(path);

        (await server.ImportAsync(path)).Adds(users: 1, passkeys: 1);

        Assert.Equal(before, File.ReadAllBytes(path));
        Assert.False(File.Exists(path + "-wal") || File.Exists(path + "-shm"));
    }

    [Fact]
    public async Task Rows_that_are_still_in_the_log_of_a_stopped_source_are_read_and_stay_there()
    {
        var server = await TestServer.SharedAsync();
        var (live, copy) = (NewDatabase(server), server.NewPath());
        using var running = new Microsoft.Data.Sqlite.SqliteConnection(ConnectionTo(live));
        running.Open();
        using var keepLog = running.CreateCommand();
        keepLog.CommandText = "PRAGMA journal_mode = WAL; SELECT count(*) FROM user";
        keepLog.ExecuteNonQuery();
        Register(live, new Newcomer(server));
        File.Copy(live, copy);
        File.Copy(live + "-wal", copy + "-wal");
        var before = File.ReadAllBytes(copy);

        (await server.ImportAsync(copy)).Adds(users: 1, passkeys: 1);

        Assert.Equal(before, File.ReadAllBytes(copy));
    }

    [Fact]
    public async Task Random_damage_is_a_message_and_never_a_crash()
    {
        var server = await TestServer.SharedAsync();
        var path = NewDatabase(server);
        Register(path, new Newcomer(server));

        server.SurvivesDamage(path);
    }

    private static string NewDatabase(TestServer server)
    {
        var path = server.NewPath();
        RunSql(path, "CREATE TABLE user (user_name TEXT, user_id BLOB); CREATE TABLE credentials (user_id BLOB, credentials BLOB)");
        return path;
    }

    private static void Register(string path, Newcomer person)
    {
        RunSql(path, "INSERT INTO user VALUES (@p0, @p1)", Uri.EscapeDataString(person.Username), person.Passkey.UserHandle);
        AddPasskeyRow(path, person, counter: 0);
    }

    private static void AddPasskeyRow(string path, Newcomer person, int counter)
    {
        var parts = PartsOf(person.Passkey.PublicKey);
        object key = person.Passkey.Algorithm switch
        {
            PasskeyAlgorithm.ES256 =>
                new { EC_EC2 = new { curve = "SECP256R1", x = Bytes.Encode(parts[-2]), y = Bytes.Encode(parts[-3]) } },
            PasskeyAlgorithm.RS256 => new { RSA = new { n = Bytes.Encode(parts[-1]), e = parts[-2].Select(b => (int)b) } },
            _ => new { EC_OKP = new { curve = "ED25519", x = parts[-2].Select(b => (int)b) } },
        };
        var cred = new
        {
            cred_id = Bytes.Encode(person.Passkey.Id),
            cred = new { type_ = person.Passkey.Algorithm.ToString().ToUpperInvariant(), key },
            counter,
            transports = (string[]?)null,
            backup_eligible = false,
            backup_state = false,
        };
        var json = JsonSerializer.SerializeToUtf8Bytes(new { cred });
        RunSql(path, "INSERT INTO credentials VALUES (@p0, @p1)", person.Passkey.UserHandle, json);
    }

    private static Dictionary<int, byte[]> PartsOf(byte[] cose)
    {
        Dictionary<int, byte[]> parts = [];
        var reader = new CborReader(cose);
        for (var left = reader.ReadStartMap(); left > 0; left--)
        {
            var label = reader.ReadInt32();
            parts[label] = reader.PeekState() == CborReaderState.ByteString ? reader.ReadByteString() : reader.ReadEncodedValue().ToArray();
        }

        return parts;
    }
}
