using Microsoft.IdentityModel.JsonWebTokens;
using PasskeyServer.Contracts;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Features.Enrollments;

public class EnrollmentTests
{
    [Theory]
    [BothStores]
    public async Task A_device_link_is_spent_by_its_passkey_and_not_before(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var ada = await Person.RegisteredAsync(server.Api);
        var link = (await ada.Api.PostAsync("/v1/me/enrollments")).As<Enrollment>(201);
        var (phone, request) = (new Person(server.Api), new RegisterChallengeRequest("ignored", EnrollmentToken: link.EnrollmentToken));
        Assert.Equal($"{server.Url}/#enroll={link.EnrollmentToken}", link.Url);

        await phone.PrepareRegistrationAsync(request);
        (await phone.RegisterAsync(request, b => b with { UserVerified = false })).IsRefused(400, "user_verification_required");
        (await phone.RegisterAsync(request, b => b with { CredentialId = ada.Authenticator.Credentials[0].Id }))
            .IsRefused(409, "credential_exists");
        var verify = await phone.PrepareRegistrationAsync(request);

        Assert.Equal(ada.Latest.User, (await server.Api.PostAsync("/v1/register/verify", verify)).As<SignIn>(201).User);
        (await server.Api.PostAsync("/v1/register/verify", verify)).IsRefused(400, "ceremony_used");
        (await ChallengeAsync(server, link.EnrollmentToken)).IsRefused(400, "enrollment_invalid");
        (await server.Api.WithBearer(link.EnrollmentToken).GetAsync("/v1/me")).IsRefused(401, "unauthenticated");
    }

    [Theory]
    [BothStores]
    public async Task Racing_uses_of_a_token_give_one_passkey(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var ada = await Person.RegisteredAsync(server.Api);
        var token = (await ada.Api.PostAsync("/v1/me/enrollments")).As<Enrollment>(201).EnrollmentToken;
        var requests = await Task.WhenAll(Enumerable.Range(0, 8).Select(_ => ada.PrepareRegistrationAsync(new(EnrollmentToken: token))));

        var answers = await Task.WhenAll(requests.Select(request => server.Api.PostAsync("/v1/register/verify", request)));

        Assert.Equal((1, 7), (answers.Count(a => a.Status == 201), answers.Count(a => a.Code == "enrollment_invalid")));
        Assert.Equal(2, (await ada.Api.GetAsync("/v1/me/passkeys")).As<Page<Passkey>>().Items.Count);
    }

    [Theory]
    [BothStores]
    public async Task A_link_expires_even_mid_ceremony_and_a_recovery_code_never(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        var ada = await Person.RegisteredAsync(server.Api);
        var token = (await ada.Api.PostAsync("/v1/me/enrollments")).As<Enrollment>(201).EnrollmentToken;
        var codes = (await ada.Api.PostAsync("/v1/me/recovery-codes")).As<RecoveryCodes>(201).Codes;
        server.Clock.Advance(TimeSpan.FromSeconds(599));
        var begun = await ada.PrepareRegistrationAsync(new(EnrollmentToken: token));

        server.Clock.Advance(TimeSpan.FromSeconds(1));

        (await server.Api.PostAsync("/v1/register/verify", begun)).IsRefused(400, "enrollment_invalid");
        (await ChallengeAsync(server, token)).IsRefused(400, "enrollment_invalid");
        server.Clock.Jump(TimeSpan.FromDays(2));
        (await ChallengeAsync(server, codes[0])).Is(200);
    }

    [Theory]
    [BothStores]
    public async Task A_recovery_code_works_once_however_it_is_typed_until_new_ones_replace_it(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var ada = await Person.RegisteredAsync(server.Api);
        var codes = (await ada.Api.PostAsync("/v1/me/recovery-codes")).As<RecoveryCodes>(201).Codes;
        Assert.Equal(10, codes.Distinct().Count());
        Assert.All(codes, code => Assert.Matches("^([0-9A-HJKMNP-TV-Z]{4}-){5}[0-9A-HJKMNP-TV-Z]{4}$", code));
        string[] typed =
        [
            $" {codes[0].ToLowerInvariant().Replace('-', ' ')}\n",
            codes[1].Replace("-", "").Replace('0', 'o').Replace('1', 'l'),
            codes[2].Replace('-', '–'),
            string.Concat(codes[3].Select(c => c == '-' ? 'ー' : (char)(c + 0xFEE0))),
        ];

        foreach (var code in typed)
        {
            Assert.Equal(ada.Id, (await new Person(server.Api).RegisterAsync(new(EnrollmentToken: code))).As<SignIn>(201).User.Id);
            (await ChallengeAsync(server, code)).IsRefused(400, "enrollment_invalid");
        }

        Assert.Equal(4, (await ada.EventTypesAsync()).Count(type => type == "account_recovered"));
        (await ada.Api.PostAsync("/v1/me/recovery-codes")).Is(201);
        (await ChallengeAsync(server, codes[9])).IsRefused(400, "enrollment_invalid");
    }

    [Theory]
    [BothStores]
    public async Task Shutting_an_intruder_out_cancels_device_links_and_signing_out_does_not(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var ada = await Person.RegisteredAsync(server.Api);
        var intruders = (await ada.AddPasskeyAsync(new Person(server.Api).Authenticator)).As<Passkey>(201);

        Assert.Equal(400, await LinkAfterAsync(() => ada.Api.DeleteAsync($"/v1/me/passkeys/{intruders.Id}")));
        Assert.Equal(400, await LinkAfterAsync(() => server.Admin.DeleteAsync($"/v1/admin/users/{ada.Id}/sessions")));
        Assert.Equal(200, await LinkAfterAsync(() => ada.Api.PostAsync("/v1/session/logout")));

        async Task<int> LinkAfterAsync(Func<Task<Answer>> change)
        {
            (await ada.LogInAsync()).Is(200);
            var link = (await ada.Api.PostAsync("/v1/me/enrollments")).As<Enrollment>(201);
            (await change()).Is(204);
            return (await ChallengeAsync(server, link.EnrollmentToken)).Status;
        }
    }

    [Fact]
    public async Task Only_an_automatic_upgrade_may_lack_the_user_and_its_session_is_not_fresh()
    {
        var server = await TestServer.SharedAsync();
        var ada = new Person(server.Api);
        var token = (await server.Admin.PostAsync("/v1/admin/enrollments", new { ada.Username })).As<AdminEnrollment>(201).EnrollmentToken;
        ada.Authenticator.Behavior = new() { UserPresent = false, UserVerified = false, BackupEligible = true };

        (await server.Api.PostAsync("/v1/register/challenge", new { username = "x", mediation = "conditional" }))
            .IsRefused(400, "invalid_request");
        (await ada.RegisterAsync(new(EnrollmentToken: token))).IsRefused(400, "user_presence_required");
        (await ada.RegisterAsync(new(EnrollmentToken: token, Mediation: "conditional"))).Is(201);

        Assert.Equal(["swk"], new JsonWebToken(ada.Latest.AccessToken).GetPayloadValue<string[]>("amr"));
        (await ada.Api.PostAsync("/v1/me/recovery-codes")).IsRefused(403, "reauthentication_required");
        (await ada.LogInAsync()).IsRefused(400, "user_presence_required");
    }

    internal static Task<Answer> ChallengeAsync(TestServer server, string enrollmentToken) =>
        server.Api.PostAsync("/v1/register/challenge", new { enrollmentToken });
}
