using System.Globalization;
using System.Text;
using Microsoft.Extensions.DependencyInjection;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.Users;
using PasskeyServer.Platform.Http;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Storage;
using PasskeyServer.Tests.Features.Transfer;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Domain.Users;

/// <summary>A test has one ICU. So full-width letters, stored with unfolded keys, stand for what an older one did not know.</summary>
public class UnicodeVersionTests
{
    // Unassigned, and so unknown to every ICU.
    private const string Unknown = "\U000E0FFF";

    [Theory]
    [InlineData("\U0001CCD6", "A")]
    [InlineData("\U0001CCF0", "0")]
    [InlineData("\U0001E030", "\u0430")]
    public async Task A_new_character_is_refused_by_an_ICU_that_would_not_fold_it(string character, string folded)
    {
        var isKnown = character.Normalize(NormalizationForm.FormKC) == folded;
        var (admin, name) = ((await TestServer.SharedAsync()).Admin, $"{character}{Guid.NewGuid()}");

        (await admin.PostAsync("/v1/admin/enrollments", new { username = name })).Is(isKnown ? 201 : 400);
        (await admin.PostAsync("/v1/admin/enrollments", new { username = name[2..], email = $"{character}da@example.org" })).Is(400);
    }

    [Fact]
    public async Task A_stored_name_and_address_with_an_unknown_character_are_found_written_back_and_moved()
    {
        var (name, address) = ($"{TooNew()}da", $"{TooNew()}da@example.org");
        await using var inbox = await Inbox.StartAsync();
        await using var server = await TestServer.StartAsync(Store.Sqlite, inbox.Variables);
        await using var other = await TestServer.StartAsync();
        var ada = await StoredAsync(server, name, address);
        var path = $"/v1/admin/users/{ada.Id}";

        Assert.Equal(0, (await server.RunAsync("users", "enable", name)).ExitCode);
        (await ada.LogInAsync(new(name))).Is(200);
        (await server.Admin.PatchAsync(path, (await server.Admin.GetAsync(path)).Body)).Is(200);
        (await server.Admin.PostAsync("/v1/admin/enrollments", new { username = name, email = address, existing = true })).Is(201);
        (await server.Api.PostAsync("/v1/email/link", new { email = address })).Is(202);
        (await other.ImportAsync(await server.ExportAsync())).Adds(users: 1, passkeys: 1);

        Assert.True((await other.Admin.GetAsync(path)).As<User>() is var moved && (moved.Username, moved.Email) == (name, address));
    }

    [Fact]
    public async Task No_new_name_or_address_may_have_an_unknown_character()
    {
        var (username, email) = ($"{TooNew()}da", $"{TooNew()}da@example.org");
        await using var inbox = await Inbox.StartAsync();
        await using var server = await TestServer.StartAsync(Store.Sqlite, [.. inbox.Variables, ("editable_names", "all")]);
        var bob = await Person.RegisteredAsync(server.Api);

        Answer[] answers =
        [
            await server.Api.PostAsync("/v1/register/challenge", new { username }),
            await bob.Api.PatchAsync("/v1/me", new { username }),
            await bob.Api.PostAsync("/v1/me/email", new { email }),
            await server.Admin.PatchAsync($"/v1/admin/users/{bob.Id}", new { username }),
            await server.Admin.PatchAsync($"/v1/admin/users/{bob.Id}", new { email }),
            await server.Admin.PostAsync("/v1/admin/enrollments", new { username }),
            await server.Admin.PostAsync("/v1/admin/enrollments", new { username = bob.Username, email, existing = true }),
        ];
        var file = server.Save(
            $"{Newcomer.CsvHeader},email,email_verified",
            $"{new Newcomer(server, username).CsvRow},,",
            $"{new Newcomer(server, "cy").CsvRow},{email},yes");

        Assert.All(answers, answer => Assert.Contains("too new", answer.Is(400).Body));
        (await server.ImportAsync(file)).Adds(users: 1, passkeys: 1, leftOut: 1).Says("too new", "not a usable e-mail address");
    }

    [Fact]
    public void No_unassigned_character_counts_as_known_and_those_of_old_scripts_do()
    {
        var unassigned = Enumerable.Range(0, 0x40000).Where(Rune.IsValid).Select(value => new Rune(value))
            .Where(rune => Rune.GetUnicodeCategory(rune) == UnicodeCategory.OtherNotAssigned).ToList();

        // An ICU may be a version or two ahead of .NET.
        Assert.InRange(unassigned.Count(rune => Icu.Knows(rune.ToString())), 0, unassigned.Count / 5);
        Assert.False(Icu.Knows(Unknown));
        Assert.True(Icu.Knows("Zoë Ωσ Жя שלום سلام नमस्ते 田中 한글 \U00020000 e\u0301 🔑 \uFFFD"));
    }

    [Theory]
    [BothStores]
    public async Task A_new_version_corrects_keys_and_renames_only_who_would_be_taken_for_another(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        var (twin, ada) = (await StoredAsync(server, "ａda"), await Person.RegisteredAsync(server.Api, "ada"));
        var (bob, unjudged) = (await StoredAsync(server, "ｂob"), await StoredAsync(server, $"ｃy{Unknown}"));
        Person[] pair = [await StoredAsync(server, "ｅve"), await StoredAsync(server, "eｖe")];

        await server.RestartAsync();

        Assert.Equal("ada", (await ada.LogInAsync(new("ada"))).As<SignIn>().User.Username);
        Assert.Equal("ｂob", (await bob.LogInAsync(new("bob"))).As<SignIn>().User.Username);
        Assert.Matches("^ａda-[0-9a-f]{8}$", await NameAsync(twin));
        (await twin.LogInAsync(new(await NameAsync(twin)))).Is(200);
        Assert.Contains(EventTypes.UserUpdated, await twin.EventTypesAsync());
        Assert.Contains(twin.Id, server.Log);
        Assert.Single(await Task.WhenAll(pair.Select(NameAsync)), name => name.Contains('-'));
        Assert.Equal(
            $"ｃy{Unknown}", (await server.Services.GetRequiredService<UserStore>().FindAsync(Guid.Parse(unjudged.Id)))!.UsernameKey);
    }

    [Theory]
    [BothStores]
    public async Task A_command_that_meets_a_collision_does_not_act_on_the_other_account(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        var (ada, twin) = (await Person.RegisteredAsync(server.Api, "ada"), await StoredAsync(server, "ａda"));

        var (exitCode, _, error) = await server.RunAsync("users", "disable", "ａda");

        Assert.Equal(1, exitCode);
        Assert.Contains(twin.Id, error);
        (await ada.LogInAsync()).Is(200);
    }

    [Theory]
    [BothStores]
    public async Task Addresses_get_their_new_keys_unless_they_would_pass_for_another(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        var owner = await Person.RegisteredAsync(server.Api);
        (await server.Admin.PatchAsync($"/v1/admin/users/{owner.Id}", new { email = "é@example.org" })).Is(200);
        string[] addresses = ["Ö@example.org", "É@example.org", "ａda@example.org"];
        List<Person> holders = [];
        foreach (var address in addresses)
        {
            holders.Add(await StoredAsync(server, $"holder-{holders.Count}", address));
        }

        var link = new EnrollmentRow
        {
            Hash = [1],
            Kind = EnrollmentKind.SignUpMail,
            Email = "Ü@example.org",
            EmailKey = "Ü@example.org",
            CreatedAt = server.Clock.Now(),
            ExpiresAt = server.Clock.Now().AddHours(1),
        };
        await server.Database.InsertAsync(link);

        await server.RestartAsync();

        var users = server.Services.GetRequiredService<UserStore>();
        async Task<string?> HolderAsync(string key) => (await users.FindByEmailAsync(key))?.Id.ToString();
        Assert.Equal(
            (holders[0].Id, owner.Id, null),
            (await HolderAsync("ö@example.org"), await HolderAsync("é@example.org"), await HolderAsync("ada@example.org")));
        Assert.Equal(
            addresses, await Task.WhenAll(holders.Select(async holder => (await holder.Api.GetAsync("/v1/me")).As<User>().Email!)));
        Assert.Empty(await server.Database.QueryAsync("SELECT kind FROM enrollments", row => row.GetInt32(0)));
    }

    [Theory]
    [BothStores]
    public async Task Several_at_once_go_through_every_batch_and_rename_each_account_once(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        const int Pairs = 10;
        var names = Enumerable.Range(0, NameKeyStore.BatchSize).Select(i => $"a{i}")
            .Concat(Enumerable.Range(0, Pairs).Select(i => $"ａ{i}"));
        var rows = names.Select((name, i) => NewAccount.Of(new(name, name), null).ToRow(null, server.Clock.Now().AddSeconds(i)));
        await server.Database.InsertAsync([.. rows]);
        await ForgetVersionAsync(server);
        var call = new Call(Actors.Command, server.Clock.Now(), server.Services.GetRequiredService<LiveSettings>().CurrentValue);
        var rekeying = server.Services.GetRequiredService<NameRekeying>();

        var renamed = await Task.WhenAll(Enumerable.Range(0, 3).Select(_ => Task.Run(() => rekeying.RunAsync(call))));

        Assert.Equal(Pairs, renamed.Sum());
        var stored = await new NameKeyStore(server.Database).ListAsync().ToListAsync();
        Assert.Equal(NameKeyStore.BatchSize + Pairs, stored.Count(user => user.UsernameKey == Names.KeyOf(user.Username)));
    }

    /// <summary>A character that .NET knows, and this machine's ICU does not.</summary>
    private static string TooNew()
    {
        Assert.SkipWhen(Icu.Knows("\U0001CCD6"), "This ICU knows every character that .NET does.");
        return "\U0001CCD6";
    }

    private static async Task<string> NameAsync(Person person) => (await person.Api.GetAsync("/v1/me")).As<User>().Username;

    /// <summary>An account whose name and address are their own keys.</summary>
    private static async Task<Person> StoredAsync(TestServer server, string name, string? address = null)
    {
        var person = await Person.RegisteredAsync(server.Api);
        var id = Guid.Parse(person.Id);
        await server.Database.CommitAsync(new Sql("UPDATE users SET username = $2, username_key = $2 WHERE id = $1", id, name));
        if (address is not null)
        {
            await server.Database.CommitAsync(new Sql("UPDATE users SET email = $2, email_key = $2 WHERE id = $1", id, address));
        }

        await ForgetVersionAsync(server);
        return person;
    }

    private static Task<WriteResult> ForgetVersionAsync(TestServer server) =>
        server.Database.CommitAsync(new Sql("DELETE FROM facts WHERE name = $1", NameRekeying.Fact));
}
