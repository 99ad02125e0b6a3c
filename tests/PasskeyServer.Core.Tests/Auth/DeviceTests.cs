using static PasskeyServer.Core.Tests.Auth.AuthSteps;

namespace PasskeyServer.Core.Tests.Auth;

public class DeviceTests
{
    private const string Secret = "c2VjcmV0";
    private static readonly PrfInput s_salt = new("c2FsdA");
    private static readonly PrfOutput s_secrets = new(Enabled: true, Secret);

    [Theory]
    [InlineData("http://127.0.0.1:8080", true, MessageKey.OpenedByIpAddress, "https://example.org")]
    [InlineData("https://[2001:db8::1]", true, MessageKey.OpenedByIpAddress, "https://example.org")]
    [InlineData("http://192.0.2.7", false, MessageKey.OpenedByIpAddress, "https://example.org")]
    [InlineData("http://example.org", false, MessageKey.OpenedWithoutHttps, "https://example.org")]
    [InlineData("http://localhost:8080", false, MessageKey.PasskeysUnsupported, null)]
    [InlineData("https://example.org", false, MessageKey.PasskeysUnsupported, null)]
    [InlineData(null, false, MessageKey.PasskeysUnsupported, null)]
    public void What_stops_passkeys_is_named(string? origin, bool api, MessageKey cause, string? address) => Run(test => test
        .Start(new AuthIntent.Start(Device: new Device(Passkeys: api, Origin: origin)))
        .ExpectView<AuthView.Unavailable>(view => Assert.Equal((false, new(cause, Argument: address)), (view.CanRetry, view.Message))));

    [Fact]
    public void Prf_secrets_of_a_sign_in_reach_the_view_and_not_the_server() => Run(test => SignInWithPrf(test)
        .ExpectView<AuthView.SignedIn>(view => Assert.Equal(s_secrets, view.Prf))
        .ExpectView(view => Assert.DoesNotContain(Secret, view.ToString())));

    [Fact]
    public void Prf_secrets_of_a_registration_reach_the_view_and_not_the_server() => Run(test => StartWithPrf(test)
        .Send(new AuthIntent.Register("ada"))
        .ResolveHttp("POST /v1/register/challenge", Answers.Json(Samples.CreationChallenge))
        .Expect<Effect.CreatePasskey>(create => Assert.Equal(s_salt, create.Prf))
        .Resolve(Samples.PasskeyCreated with { Prf = s_secrets })
        .Expect<Effect.Http>(verify => Assert.DoesNotContain(Secret, verify.Body))
        .Resolve(Answers.Json(Samples.SignIn, 201))
        .ExpectView<AuthView.SignedIn>(view => Assert.Equal(s_secrets, view.Prf)));

    [Fact]
    public void Prf_secrets_outlast_a_session_check_but_not_a_change_of_person() => Run(test => SignInWithPrf(test)
        .Send(new AuthIntent.CheckSession())
        .ResolveHttp("GET /v1/me", Answers.Json(Samples.User))
        .ExpectView<AuthView.SignedIn>(view => Assert.Equal(s_secrets, view.Prf))
        .Send(new AuthIntent.CheckSession())
        .ResolveHttp("GET /v1/me", Answers.Json(Samples.User with { Id = "user-2" }))
        .ExpectView<AuthView.SignedIn>(view => Assert.Null(view.Prf)));

    private static AuthTest StartWithPrf(AuthTest test) =>
        test.Start(new AuthIntent.Start(Prf: s_salt)).ResolveHttp("GET /v1/me", Unauthenticated);

    private static AuthTest SignInWithPrf(AuthTest test) => StartWithPrf(test)
        .Send(new AuthIntent.SignIn())
        .ResolveHttp("POST /v1/login/challenge", Answers.Json(Samples.RequestChallenge))
        .Expect<Effect.GetPasskey>(get => Assert.Equal(s_salt, get.Prf))
        .Resolve(Samples.PasskeyAsserted with { Prf = s_secrets })
        .Expect<Effect.Http>(verify => Assert.DoesNotContain(Secret, verify.Body))
        .Resolve(Answers.Json(Samples.SignIn));
}
