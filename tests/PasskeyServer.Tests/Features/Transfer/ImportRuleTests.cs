using Microsoft.EntityFrameworkCore;
using PasskeyServer.Contracts;
using PasskeyServer.Storage;
using PasskeyServer.TestSupport;
using static PasskeyServer.Tests.Features.Transfer.Newcomer;

namespace PasskeyServer.Tests.Features.Transfer;

/// <summary>What an import may do to what is there already.</summary>
public sealed class ImportRuleTests
{
    [Theory]
    [BothStores]
    public async Task A_second_import_changes_nothing_and_keeps_what_was_changed_here(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        var ada = new Newcomer(server);
        var path = server.Save($"{CsvHeader},name", $"{ada.CsvRow},Old name");
        (await server.ImportAsync(path)).Adds(users: 1, passkeys: 1);
        await server.Database.ChangeAsync(db => db.Passkeys.ExecuteUpdateAsync(set => set.SetProperty(p => p.Name, "New name")));
        await server.Database.ChangeAsync(db => db.Users.ExecuteUpdateAsync(
            set => set.SetProperty(u => u.Username, "countess").SetProperty(u => u.UsernameKey, "countess")));
        var before = File.ReadAllText(await server.ExportAsync());

        var again = (await server.ImportAsync(path)).Adds(users: 0, passkeys: 0);

        Assert.Equal(1, again.Says("'countess' is here already", $"the username '{ada.Username}'.").Count("Passkeys already here"));
        Assert.Equal(before, File.ReadAllText(await server.ExportAsync()));
        var recorded = Assert.Single(await server.Database.ReadAsync(db => db.Events.ToListAsync()));
        Assert.Equal((EventTypes.UserImported, "command", "from csv"), (recorded.Type, recorded.Actor, recorded.Detail));
        Assert.Equal((await server.StoredAsync(ada)).UserId, recorded.UserId);
    }

    [Theory]
    [BothStores]
    public async Task A_counter_rises_with_the_source_and_never_falls(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var ada = new Newcomer(server);

        foreach (var (inSource, stored, raised) in new[] { (50, 50L, 0), (20, 50L, 0), (70, 70L, 1) })
        {
            var run = await server.ImportAsync(server.Save($"{CsvHeader},sign_count", $"{ada.CsvRow},{inSource}"));
            Assert.Equal((0, stored, raised), (run.ExitCode, (await server.StoredAsync(ada)).SignCount, run.Count("Counters raised")));
        }

        (await ada.Person.LogInAsync(change: behavior => behavior with { SignCount = 60 })).IsRefused(401, ErrorCodes.CounterRegressed);
    }

    [Theory]
    [BothStores]
    public async Task A_matching_name_joins_nobody_to_an_account(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var owner = await Person.RegisteredAsync(server.Api);
        var (namesake, other) = (new Newcomer(server, owner.Username.ToUpperInvariant()), new Newcomer(server));

        var run = await server.ImportAsync(
            server.Save($"{CsvHeader},external_id", $"{namesake.CsvRow},{Guid.NewGuid()}", $"{other.CsvRow},"));

        run.Adds(users: 1, passkeys: 1, leftOut: 1)
            .Says($"Left out, line 2: The username '{namesake.Username}' belongs to another account.");
        await namesake.IsUnknownAsync();
        await other.SignsInAsync();
    }

    [Fact]
    public async Task Another_sources_user_with_the_same_id_or_handle_is_another_person()
    {
        var server = await TestServer.SharedAsync();
        var (ada, id) = (new Newcomer(server), Guid.NewGuid());
        (await server.ImportAsync(server.Save($"{CsvHeader},external_id", $"{ada.CsvRow},{id}"))).Adds(users: 1, passkeys: 1);

        var run = await server.ImportAsync(server.Save(
            $"{CsvHeader},external_id",
            $"{new Newcomer(server, handle: ada.Passkey.UserHandle).CsvRow},{id}",
            $"{new Newcomer(server).CsvRow},{id}",
            $"{new Newcomer(server, ada.Username, ada.Passkey.UserHandle).CsvRow},{Guid.NewGuid()}"));

        run.Adds(users: 0, passkeys: 0, leftOut: 3)
            .Says("line 2: The user handle of", "line 3: The external id of", "line 4: The username");
    }

    [Theory]
    [BothStores]
    public async Task One_users_passkeys_may_each_have_a_handle_of_their_own(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var (phone, id) = (new Newcomer(server), Guid.NewGuid());
        var laptop = new Newcomer(server, phone.Username);
        var path = server.Save($"{CsvHeader},external_id", $"{phone.CsvRow},{id}", $"{laptop.CsvRow},{id}");

        (await server.ImportAsync(path)).Adds(users: 1, passkeys: 2);
        (await server.ImportAsync(path)).Adds(users: 0, passkeys: 0);

        Assert.Equal((await phone.SignsInAsync()).User.Id, (await laptop.SignsInAsync()).User.Id);
    }

    [Fact]
    public async Task A_stored_credential_id_gets_no_other_key_owner_or_counter()
    {
        var server = await TestServer.SharedAsync();
        var (ada, eve) = (new Newcomer(server), new Newcomer(server));
        string Swapped(Func<Newcomer, byte[]> part) => ada.CsvRow.Replace(Bytes.Encode(part(ada)), Bytes.Encode(part(eve)));

        var run = await server.ImportAsync(server.Save(
            $"{CsvHeader},sign_count",
            $"{ada.CsvRow},0",
            $"{Swapped(p => p.Passkey.PublicKey)},9",
            $"{Swapped(p => p.Passkey.UserHandle)},9"));

        run.Adds(users: 1, passkeys: 1, leftOut: 2).Says("line 3: The credential id", "line 4: The credential id");
        await ada.SignsInAsync();
    }

    [Theory]
    [BothStores]
    public async Task A_passkey_that_was_removed_here_does_not_come_back(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var kept = new Newcomer(server);
        var lost = new Newcomer(server, kept.Username, kept.Passkey.UserHandle);
        var path = server.Save(CsvHeader, kept.CsvRow, lost.CsvRow);
        (await server.ImportAsync(path)).Adds(users: 1, passkeys: 2);
        await kept.SignsInAsync();
        (await kept.Person.Api.DeleteAsync($"/v1/me/passkeys/{Bytes.Encode(lost.Passkey.Id)}")).Is(204);

        (await server.ImportAsync(path)).Adds(users: 0, passkeys: 0, leftOut: 1).Says("line 3", "stays removed");

        await lost.IsUnknownAsync();
    }

    [Fact]
    public async Task An_unusable_row_is_reported_with_its_place_and_cause_and_makes_no_account()
    {
        var server = await TestServer.SharedAsync();
        var (good, badKey) = (new Newcomer(server), new Newcomer(server));
        byte[] offTheCurve = [.. badKey.Passkey.PublicKey[..^1], (byte)~badKey.Passkey.PublicKey[^1]];

        var run = await server.ImportAsync(server.Save(
            $"{CsvHeader},rp_id",
            $"{badKey.CsvRow.Replace(Bytes.Encode(badKey.Passkey.PublicKey), Bytes.Encode(offTheCurve))},",
            $"{new Newcomer(server, "red\u001b[31m").CsvRow},",
            $"{new Newcomer(server, handle: [.. Enumerable.Repeat((byte)200, 65)]).CsvRow},",
            $"{new Newcomer(server).CsvRow},other.example",
            $"nested,AQID,AQID,{Bytes.Encode([.. Enumerable.Repeat((byte)0x81, 500_000)])},",
            $"{good.CsvRow},localhost"));

        run.Adds(users: 1, passkeys: 1, leftOut: 5).Says(
            "line 2: The public key cannot be used",
            @"line 3: The username 'red\u001b[31m' cannot be used",
            "line 4: The user handle has 65 bytes",
            "line 5: The passkey was made for the RP ID 'other.example'",
            "line 6: The public key has 500000 bytes");
        await good.SignsInAsync();
        await Person.RegisteredAsync(server.Api, badKey.Username);
    }

    [Fact]
    public async Task An_address_that_is_taken_is_dropped_and_costs_no_passkey()
    {
        var server = await TestServer.SharedAsync();
        var (first, second, address) = (new Newcomer(server), new Newcomer(server), $"{Guid.NewGuid()}@example.org");
        var header = $"{CsvHeader},email,email_verified";
        (await server.ImportAsync(server.Save(header, $"{first.CsvRow},{address},yes"))).Adds(users: 1, passkeys: 1);

        var run = await server.ImportAsync(server.Save(header, $"{second.CsvRow},{address.ToUpperInvariant()},yes"));

        run.Adds(users: 1, passkeys: 1).Says("Note, line 2: Another account has the address");
        Assert.Equal((address, null), ((await first.SignsInAsync()).User.Email, (await second.SignsInAsync()).User.Email));
    }

    [Fact]
    public async Task An_account_gets_no_more_passkeys_than_the_api_allows()
    {
        var server = await TestServer.SharedAsync();
        var ada = new Newcomer(server);
        var rows = Enumerable.Range(0, PasskeyRow.MaxPerUser + 1)
            .Select(_ => ada.CsvRow.Replace(Bytes.Encode(ada.Passkey.Id), Bytes.Encode(Guid.NewGuid().ToByteArray())));

        (await server.ImportAsync(server.Save([CsvHeader, .. rows]))).Adds(users: 1, passkeys: 100, leftOut: 1).Says("line 102");
    }

    [Fact]
    public async Task A_database_of_passkeys_for_another_rp_id_is_not_added_to()
    {
        await using var server = await TestServer.CreateAsync();
        (await server.ImportAsync(server.Save(CsvHeader, new Newcomer(server).CsvRow))).Adds(users: 1, passkeys: 1);
        server.Set(("rp_id", "id.example.org"));
        var path = server.Save(CsvHeader, new Newcomer(server).CsvRow);

        (await server.ImportAsync(path, "--dry-run")).Fails("made for localhost", exitCode: 2);
        (await server.ImportAsync(path)).Fails("made for localhost", exitCode: 2);
    }
}
