using System.Text;
using PasskeyServer.TestSupport;
using static PasskeyServer.Tests.Features.Transfer.Newcomer;

namespace PasskeyServer.Tests.Features.Transfer;

public sealed class CsvImportTests
{
    [Theory]
    [BothStores]
    public async Task A_table_as_PostgreSQL_prints_it_signs_in(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var (ada, id) = (new Newcomer(server), Guid.NewGuid().ToString());
        var path = server.Save(
            $"{CsvHeader},external_id,display_name,sign_count,transports,aaguid,backup_eligible,backed_up,name,created_at,email,plan",
            $@"{ada.Username},\x{Convert.ToHexStringLower(ada.Passkey.UserHandle)},{Convert.ToBase64String(ada.Passkey.Id)},"
            + $@"\x{Convert.ToHexStringLower(ada.Passkey.PublicKey)},{id},""Lovelace, """"Ada"""""",7,""{{usb,cable}}"","
            + "bada5566-a7aa-401f-bd96-45619a55120d,t,f,,2025-03-04 05:06:07.891234+02,unverified@example.org,gold");

        (await server.ImportAsync(path)).Adds(users: 1, passkeys: 1).Says("These columns are not read: 'plan'.");

        var stored = await server.StoredAsync(ada);
        Assert.Equal((7L, true, false, "1Password"), (stored.SignCount, stored.BackupEligible, stored.BackedUp, stored.Name));
        Assert.Equal(new DateTime(2025, 3, 4, 3, 6, 7, 891), stored.CreatedAt);
        Assert.Equal(["usb", "cable"], stored.Transports);
        ada.Person.Authenticator.Behavior = new() { BackupEligible = true };
        var user = (await ada.SignsInAsync()).User;
        Assert.Equal((id, "Lovelace, \"Ada\"", null), (user.ExternalId, user.DisplayName, user.Email));
    }

    [Theory]
    [InlineData("utf-8", false, ",", "\n")]
    [InlineData("utf-8", true, ";", "\r\n")]
    [InlineData("utf-16", true, "\t", "\r\n")]
    [InlineData("utf-16", false, ", ", "\n")]
    [InlineData("utf-16BE", true, ",", "\r")]
    [InlineData("windows-1252", false, ";", "\r\n")]
    public async Task A_sheet_is_read_however_it_was_saved(string encodingName, bool byteOrderMark, string separator, string newline)
    {
        var server = await TestServer.SharedAsync();
        var zoe = new Newcomer(server, $"Zoë O’Neill {Guid.NewGuid()}");
        string[] lines =
        [
            "Passkeys, by username", "", " USERNAME ,User Handle,credentialId,Public-Key,", ",,,,", $"{zoe.CsvRow},", "  ", "Total,1,,,",
        ];
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(encodingName) ?? Encoding.GetEncoding(encodingName);
        var path = server.NewPath();
        var text = string.Join(newline, lines).Replace(",", separator);
        File.WriteAllBytes(path, [.. byteOrderMark ? encoding.GetPreamble() : [], .. encoding.GetBytes(text)]);

        var run = (await server.ImportAsync(path)).Adds(users: 1, passkeys: 1, leftOut: 1).Says("line 7: credential_id has no value.");

        Assert.Equal(encodingName == "windows-1252", run.Error.Contains("read as Windows-1252, such as 'Zoë O’Neill"));
        await zoe.SignsInAsync();
    }

    [Fact]
    public async Task Another_code_page_is_not_guessed_and_can_be_named()
    {
        var server = await TestServer.SharedAsync();
        var (ivan, path) = (new Newcomer(server, $"Иван {Guid.NewGuid()}"), server.NewPath());
        File.WriteAllBytes(path, CodePagesEncodingProvider.Instance.GetEncoding(1251)!.GetBytes($"{CsvHeader}\n{ivan.CsvRow}"));

        (await server.ImportAsync(path)).Adds(users: 0, passkeys: 0, leftOut: 1).Says("line 2: username reads as 'Èâàí", "--encoding");
        (await server.ImportAsync(path, "--encoding", "klingon")).Fails("not the name of an encoding", exitCode: 2);
        (await server.ImportAsync(path, "--encoding", "windows-1251")).Adds(users: 1, passkeys: 1);

        await ivan.SignsInAsync();
    }

    [Fact]
    public async Task An_ambiguous_date_is_named_and_an_option_settles_it()
    {
        var server = await TestServer.SharedAsync();
        var ada = new Newcomer(server);
        var path = server.Save($"{CsvHeader},created_at", $"{ada.CsvRow},03/04/2025");

        (await server.ImportAsync(path)).Adds(users: 0, passkeys: 0, leftOut: 1).Says("line 2: created_at is '03/04/2025'", "--date-order");
        (await server.ImportAsync(path, "--date-order", "dmy")).Adds(users: 1, passkeys: 1);

        Assert.Equal(new DateTime(2025, 4, 3), (await server.StoredAsync(ada)).CreatedAt);
    }

    [Fact]
    public async Task A_row_of_the_wrong_width_is_named_by_the_lines_that_it_has_in_the_file()
    {
        var server = await TestServer.SharedAsync();
        var path = server.Save(
            $"{CsvHeader},name",
            $"{new Newcomer(server).CsvRow},\"two",
            "lines\"",
            new Newcomer(server).CsvRow,
            $"{new Newcomer(server).CsvRow},a,b",
            "\"never closed,",
            $"{new Newcomer(server).CsvRow},swallowed");

        var run = (await server.ImportAsync(path)).Adds(users: 1, passkeys: 1, leftOut: 3);

        run.Says(@"Note, lines 2 to 3: The passkey name 'two\u000alines'", "line 4: It has 4", "line 5: It has 6", "lines 6 to ");
    }

    [Theory]
    [InlineData("", "It is empty.")]
    [InlineData("Dear team,\nhello", "no format that import knows")]
    [InlineData("username;credential_id", "The header in line 1 lacks user_handle and public_key.")]
    [InlineData($"{CsvHeader},Public Key", "has public_key twice")]
    [InlineData("{\"users\": []}", "not the header of an export")]
    [InlineData("SQLite format 3\0 and then nothing that SQLite could read", "not a database")]
    public async Task A_file_that_is_no_source_is_refused_before_a_database_is_made(string content, string cause)
    {
        await using var server = await TestServer.CreateAsync();
        var path = server.NewPath();
        File.WriteAllText(path, content);

        (await server.ImportAsync(path)).Fails(cause);

        Assert.False(Directory.Exists(Path.Combine(server.Folder, "data")));
    }

    [Theory]
    [InlineData('x')]
    [InlineData(',')]
    public async Task An_oversized_line_stops_the_import_and_keeps_the_rows_before_it(char filling)
    {
        var server = await TestServer.SharedAsync();
        var path = server.Save(CsvHeader, new Newcomer(server).CsvRow, new string(filling, 2 << 20), new Newcomer(server).CsvRow);

        var run = (await server.ImportAsync(path)).Fails("Line 3 is longer than 1 MB");

        Assert.Equal(1, run.Count("Passkeys added"));
    }

    [Fact]
    public async Task Random_damage_is_a_message_and_never_a_crash()
    {
        var server = await TestServer.SharedAsync();

        server.SurvivesDamage(server.Save($"{CsvHeader},name,created_at", $"{new Newcomer(server).CsvRow},\"Zoë, 2\",2025-03-25 14:30"));
    }

    [Fact]
    public async Task Wrong_usage_has_its_own_exit_status()
    {
        await using var server = await TestServer.CreateAsync();

        (await server.ImportAsync("absent.csv")).Fails("There is no file", exitCode: 2);
        (await server.ImportAsync(server.Save(CsvHeader), "--from", "ldap")).Fails("pocket-id", exitCode: 2);
        (await server.ImportAsync(server.Save(CsvHeader), "--from", "bitwarden")).Fails("not the kind of file that --from bitwarden reads");
    }
}
