using PasskeyServer.Contracts;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Domain.Users;

public class PasskeyNameTests
{
    private const string Firefox = "Mozilla/5.0 (Windows NT 10.0; Win64; x64; rv:140.0) Gecko/20100101 Firefox/140.0";

    [Theory]
    [InlineData(Firefox, "en", "internal", "d548826e-79b4-db40-a3d8-11116f7e8349", "Bitwarden")]
    [InlineData(Firefox, "en", "hybrid,internal", null, "Firefox on Windows")]
    [InlineData(Firefox, "de", "nfc,usb", null, "Sicherheitsschlüssel")]
    [InlineData(Firefox, "en", "hybrid", null, "Phone or tablet")]
    [InlineData("Notes/2 (Android 16)", "en", "internal", null, "Android")]
    [InlineData("curl/8", "en", "usb", null, "Passkey")]
    public async Task A_passkey_is_named_by_its_provider_or_else_by_where_it_is_kept(
        string userAgent, string language, string transports, string? aaguid, string name)
    {
        var api = (await TestServer.SharedAsync()).Api.With("User-Agent", userAgent).With("Accept-Language", language);

        var ada = await Person.RegisteredAsync(
            api, change: it => it with { Transports = transports.Split(','), Aaguid = aaguid is null ? Guid.Empty : Guid.Parse(aaguid) });

        Assert.Equal(name, ada.Latest.Passkey.Name);
    }

    [Theory]
    [BothStores]
    public async Task After_a_recovery_the_passkeys_can_be_told_apart_and_the_codes_are_counted(Store store)
    {
        var api = (await TestServer.SharedAsync(store)).Api.With("User-Agent", Firefox);
        var (lost, found) = (await Person.RegisteredAsync(api), new Person(api));
        Assert.Equal(0, await CodesLeftAsync(lost));
        var code = (await lost.Api.PostAsync("/v1/me/recovery-codes")).As<RecoveryCodes>(201).Codes[0];
        (await lost.Api.PostAsync("/v1/me/enrollments")).Is(201);

        (await found.RegisterAsync(new(EnrollmentToken: code))).Is(201);
        (await lost.LogInAsync(new())).Is(200);

        Assert.Equal(["Firefox on Windows", "Firefox on Windows (2) in use"], await ListAsync(found));
        Assert.Equal(["Firefox on Windows in use", "Firefox on Windows (2)"], await ListAsync(lost));
        Assert.Equal(9, await CodesLeftAsync(found));
    }

    private static async Task<int> CodesLeftAsync(Person person) =>
        (await person.Api.GetAsync("/v1/me/recovery-codes")).As<RecoveryCodeCount>().Remaining;

    private static async Task<IEnumerable<string>> ListAsync(Person person) => (await person.Api.GetAsync("/v1/me/passkeys"))
        .As<Page<Passkey>>().Items
        .OrderBy(passkey => passkey.Name.Length)
        .Select(passkey => passkey.Current == true ? $"{passkey.Name} in use" : passkey.Name);
}
