using PasskeyServer.Contracts;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Features.Enrollments;

public class PendingCodeTests
{
    private const string Codes = "/v1/me/recovery-codes";

    [Theory]
    [BothStores]
    public async Task Old_codes_work_until_one_of_the_new_ones_is_confirmed(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var (ada, bob) = (await Person.RegisteredAsync(server.Api), await Person.RegisteredAsync(server.Api));
        var (old, lost, seen) = (await MakeAsync(ada, false), await MakeAsync(ada, true), await MakeAsync(ada, true));
        Assert.Equal((int[])[200, 400, 200], await StatusesAsync(server, old[0], lost[0], seen[0]));

        (await ada.Api.PostAsync($"{Codes}/confirm", new { code = lost[0] })).IsRefused(400, ErrorCodes.EnrollmentInvalid);
        (await bob.Api.PostAsync($"{Codes}/confirm", new { code = seen[0] })).IsRefused(400, ErrorCodes.EnrollmentInvalid);
        Assert.Equal((int[])[200], await StatusesAsync(server, old[0]));
        (await ada.Api.PostAsync($"{Codes}/confirm", new { code = seen[0] })).Is(204);
        (await ada.Api.PostAsync($"{Codes}/confirm", new { code = seen[0] })).Is(204);

        Assert.Equal((int[])[400, 200, 200], await StatusesAsync(server, old[0], seen[0], seen[9]));
        Assert.Equal(10, (await ada.Api.GetAsync(Codes)).As<RecoveryCodeCount>().Remaining);
    }

    [Theory]
    [BothStores]
    public async Task Using_a_new_code_confirms_its_set(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var ada = await Person.RegisteredAsync(server.Api);
        var (old, seen) = (await MakeAsync(ada, false), await MakeAsync(ada, true));

        (await new Person(server.Api).RegisterAsync(new(EnrollmentToken: seen[0]))).Is(201);

        Assert.Equal((int[])[400, 400, 200], await StatusesAsync(server, old[0], seen[0], seen[1]));
        Assert.Contains(EventTypes.AccountRecovered, await ada.EventTypesAsync());
    }

    private static async Task<IReadOnlyList<string>> MakeAsync(Person person, bool pending) =>
        (await person.Api.PostAsync(Codes, new { pending })).As<RecoveryCodes>(201).Codes;

    private static Task<int[]> StatusesAsync(TestServer server, params string[] codes) =>
        Task.WhenAll(codes.Select(async code => (await EnrollmentTests.ChallengeAsync(server, code)).Status));
}
