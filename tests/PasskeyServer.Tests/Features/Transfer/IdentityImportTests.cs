using System.Text.Json;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Identity;
using Microsoft.AspNetCore.Identity.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using PasskeyServer.Contracts;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Features.Transfer;

/// <summary>Identity's own packages make the database, choose the user handle and verify the registration.</summary>
public sealed class IdentityImportTests
{
    private static readonly Guid s_aaguid = Guid.Parse("d548826e-79b4-db40-a3d8-11116f7e8349");

    [Theory]
    [BothStores]
    public async Task A_passkey_that_Identity_registered_signs_in(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var app = new IdentityApp<string>(server);
        var id = Guid.NewGuid().ToString();
        var user = new IdentityUser<string> { Id = id, Email = $"{id}@example.org", EmailConfirmed = true };
        var person = await app.RegisterAsync(user);

        Assert.Contains("aspnet-identity", (await server.ImportAsync(app.Path)).Adds(users: 1, passkeys: 1).Output);

        var signIn = await SignsInAsync(person);
        Assert.Equal((user.Id, user.Email), (signIn.User.ExternalId, signIn.User.Email));
        Assert.Equal(("Work laptop", "Bitwarden"), (signIn.Passkey.Name, signIn.Passkey.Provider));
        Assert.Equal(["internal"], signIn.Passkey.Transports);
    }

    [Fact]
    public async Task A_guid_key_gives_the_handle_that_the_passkey_has_although_it_is_stored_in_capitals()
    {
        var server = await TestServer.SharedAsync();
        var app = new IdentityApp<Guid>(server);
        var person = await app.RegisterAsync(new IdentityUser<Guid> { Id = Guid.NewGuid(), Email = "unconfirmed@example.org" });

        (await server.ImportAsync(app.Path)).Adds(users: 1, passkeys: 1).Says("'unconfirmed@example.org' is not verified");

        Assert.Null((await SignsInAsync(person)).User.Email);
    }

    [Fact]
    public async Task Roles_phone_numbers_and_users_with_no_passkey_are_named_as_staying_behind()
    {
        var server = await TestServer.SharedAsync();
        var app = new IdentityApp<string>(server);
        await app.RegisterAsync(new() { Id = Guid.NewGuid().ToString(), PhoneNumber = "555 0100" });
        TransferSteps.RunSql(app.Path, """
            INSERT INTO AspNetRoles (Id, Name) VALUES ('1', 'Editors');
            INSERT INTO AspNetUsers (Id, EmailConfirmed, PhoneNumberConfirmed, TwoFactorEnabled, LockoutEnabled, AccessFailedCount)
            VALUES ('no passkey', 0, 0, 0, 0, 0)
            """);

        (await server.ImportAsync(app.Path)).Adds(users: 1, passkeys: 1)
            .Says("not imported: 'AspNetRoles'.", "'AspNetUsers.PhoneNumber'", "no passkey, who stay behind: 1.");
    }

    [Fact]
    public async Task A_ban_carries_over_a_short_lockout_does_not_and_another_rp_id_is_left_out()
    {
        var server = await TestServer.SharedAsync();
        var app = new IdentityApp<string>(server);
        var banned = await app.RegisterAsync(new() { Id = Guid.NewGuid().ToString(), LockoutEnd = DateTimeOffset.MaxValue });
        var paused = await app.RegisterAsync(new() { Id = Guid.NewGuid().ToString(), LockoutEnd = server.Clock.GetUtcNow().AddMinutes(5) });
        await app.RegisterAsync(new() { Id = Guid.NewGuid().ToString() }, host: "other.example");

        (await server.ImportAsync(app.Path)).Adds(users: 2, passkeys: 2, leftOut: 1).Says("AspNetUserPasskeys row 3", "another RP ID");

        (await banned.LogInAsync()).IsRefused(403, ErrorCodes.AccountDisabled);
        await SignsInAsync(paused);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task The_join_as_csv_signs_in(bool bytesInBase64)
    {
        var server = await TestServer.SharedAsync();
        var app = new IdentityApp<string>(server);
        var person = await app.RegisterAsync(new() { Id = Guid.NewGuid().ToString() });
        var (row, key) = (Assert.Single(await app.JoinAsCsvAsync()), person.Authenticator.Credentials[0].PublicKey);
        var (hex, base64) = ($"\"{Convert.ToHexString(key)}", $"\"{Convert.ToBase64String(key)}");
        Assert.Contains(hex, row);
        var path = server.Save("CredentialId,UserId,UserName,Data", bytesInBase64 ? row.Replace(hex, base64) : row);

        Assert.Contains("aspnet-identity", (await server.ImportAsync(path)).Adds(users: 1, passkeys: 1).Output);

        await SignsInAsync(person);
    }

    private static async Task<SignIn> SignsInAsync(Person person)
    {
        (await person.LogInAsync()).Is(200);
        return (await person.LogInAsync(new LoginChallengeRequest())).As<SignIn>();
    }

    private sealed class IdentityDb<TKey>(DbContextOptions<IdentityDb<TKey>> options)
        : IdentityDbContext<IdentityUser<TKey>, IdentityRole<TKey>, TKey>(options)
        where TKey : IEquatable<TKey>;

    private sealed class IdentityApp<TKey>(TestServer server)
        where TKey : IEquatable<TKey>
    {
        public string Path { get; } = server.NewPath();

        public async Task<Person> RegisterAsync(IdentityUser<TKey> user, string host = "localhost")
        {
            var person = new Person(server.Api);
            user.UserName = person.Username;
            await using var services = Services();
            await services.GetRequiredService<IdentityDb<TKey>>().Database.EnsureCreatedAsync();
            var users = services.GetRequiredService<UserManager<IdentityUser<TKey>>>();
            Assert.True((await users.CreateAsync(user)).Succeeded);

            var (handler, http) = (services.GetRequiredService<IPasskeyHandler<IdentityUser<TKey>>>(), new DefaultHttpContext());
            (http.Request.Host, http.Request.Headers.Origin) = (new HostString(host), server.Url);
            var entity = new PasskeyUserEntity { Id = await users.GetUserIdAsync(user), Name = user.UserName, DisplayName = user.UserName };
            var challenge = await handler.MakeCreationOptionsAsync(entity, http);
            var options = JsonSerializer.Deserialize<CreationOptions>(challenge.CreationOptionsJson, JsonSerializerOptions.Web)!;
            var made = person.Authenticator.Create(options, behavior => behavior with { Aaguid = s_aaguid });

            var result = await handler.PerformAttestationAsync(new PasskeyAttestationContext
            {
                HttpContext = http,
                AttestationState = challenge.AttestationState,
                CredentialJson = JsonSerializer.Serialize(
                    new { made.Id, made.Type, made.Response, ClientExtensionResults = new { } }, JsonSerializerOptions.Web),
            });
            Assert.True(result.Succeeded, result.Failure?.ToString());
            result.Passkey.Name = "Work laptop";
            Assert.True((await users.AddOrUpdatePasskeyAsync(user, result.Passkey)).Succeeded);
            return person;
        }

        public async Task<List<string>> JoinAsCsvAsync()
        {
            await using var services = Services();
            return await services.GetRequiredService<IdentityDb<TKey>>().Database.SqlQueryRaw<string>("""
                SELECT '0x' || hex(CredentialId) || ',' || UserId || ',' || UserName || ',"' || replace(Data, '"', '""') || '"'
                FROM AspNetUserPasskeys JOIN AspNetUsers ON Id = UserId
                """).ToListAsync();
        }

        private ServiceProvider Services()
        {
            var services = new ServiceCollection().AddLogging()
                .AddDbContext<IdentityDb<TKey>>(db => db.UseSqlite(TransferSteps.ConnectionTo(Path)));
            services.AddIdentityCore<IdentityUser<TKey>>(identity => identity.Stores.SchemaVersion = IdentitySchemaVersions.Version3)
                .AddEntityFrameworkStores<IdentityDb<TKey>>()
                .AddSignInManager();
            return services.BuildServiceProvider();
        }
    }
}
