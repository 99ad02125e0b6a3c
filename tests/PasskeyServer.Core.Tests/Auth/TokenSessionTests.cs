using static PasskeyServer.Core.Tests.Auth.AuthSteps;

namespace PasskeyServer.Core.Tests.Auth;

public class TokenSessionTests
{
    private const string Url = "https://auth.example.org";
    private static readonly AuthIntent.Start s_settings = new($"{Url}/", SessionMode.Token);
    private static readonly DateTimeOffset s_noon = new(2026, 1, 1, 12, 0, 0, TimeSpan.Zero);

    [Fact]
    public void Signing_in_stores_the_refresh_token_and_shows_the_access_token() => Run(test => test
        .Start(s_settings)
        .Resolve<Effect.ReadValue>(new EffectOutput.StoredValue())
        .Send(new AuthIntent.SignIn())
        .ResolveHttp($"POST {Url}/v1/login/challenge", Answers.Json(Samples.RequestChallenge))
        .Resolve<Effect.GetPasskey>(Samples.PasskeyAsserted)
        .Expect<Effect.Http>(verify =>
        {
            Assert.False(verify.Cookies);
            Assert.Contains("\"session\":\"token\"", verify.Body);
        })
        .Resolve(Answers.Json(Samples.SignIn))
        .Expect<Effect.WriteValue>(write => Assert.Equal("refresh-1", write.Value))
        .Resolve<Effect.Now>(new EffectOutput.Time(s_noon))
        .Expect<Effect.Delay>(renewal => Assert.Equal(480_000, renewal.Milliseconds))
        .ExpectView<AuthView.SignedIn>(view =>
            Assert.Equal(("access-1", s_noon.AddMinutes(10)), (view.AccessToken, view.AccessTokenExpiresAt))));

    [Fact]
    public void The_access_token_is_renewed_before_it_expires() => Run(test =>
        Refresh(Restore(test).Resolve(new EffectOutput.Elapsed()), from: 2)
            .ExpectView<AuthView.SignedIn>(view => Assert.Equal("access-3", view.AccessToken)));

    [Fact]
    public void Only_one_renewal_runs_at_a_time() => Run(test => Restore(test)
        .Resolve(new EffectOutput.Elapsed())
        .Expect<Effect.ReadValue>()
        .Send(new AuthIntent.CheckSession())
        .ExpectNoEffect());

    [Fact]
    public void A_renewal_that_gets_no_answer_keeps_the_session_and_is_retried() => Run(test => Restore(test)
        .Resolve(new EffectOutput.Elapsed())
        .Resolve<Effect.ReadValue>(new EffectOutput.StoredValue("refresh-2"))
        .ResolveHttp($"POST {Url}/v1/session/refresh", Answers.NetworkFailure)
        .ExpectView<AuthView.SignedIn>()
        .Expect<Effect.Delay>(retry => Assert.InRange(retry.Milliseconds, 1, 30_000)));

    [Fact]
    public void A_refused_renewal_ends_the_session_and_forgets_the_token() => Run(test => Restore(test)
        .Resolve(new EffectOutput.Elapsed())
        .Resolve<Effect.ReadValue>(new EffectOutput.StoredValue("refresh-2"))
        .ResolveHttp($"POST {Url}/v1/session/refresh", Unauthenticated)
        .Expect<Effect.WriteValue>(write => Assert.Null(write.Value))
        .ExpectForm(MessageKey.SessionEnded)
        .ExpectNothingPending());

    [Fact]
    public void Signing_out_forgets_the_token_even_offline() => Run(test => Restore(test)
        .Send(new AuthIntent.SignOut())
        .Expect<Effect.Cancel>()
        .Resolve<Effect.ReadValue>(new EffectOutput.StoredValue("refresh-2"))
        .ExpectHttp($"POST {Url}/v1/session/logout", """{"refreshToken":"refresh-2"}""")
        .Resolve(Answers.NetworkFailure)
        .Expect<Effect.WriteValue>(write => Assert.Null(write.Value))
        .ExpectForm(MessageKey.SignedOut)
        .ExpectNothingPending());

    private static AuthTest Restore(AuthTest test) => Refresh(test.Start(s_settings), from: 1);

    private static AuthTest Refresh(AuthTest test, int from) => test
        .Resolve<Effect.ReadValue>(new EffectOutput.StoredValue($"refresh-{from}"))
        .ExpectHttp($"POST {Url}/v1/session/refresh", $$"""{"refreshToken":"refresh-{{from}}"}""")
        .Resolve(Answers.Json(new Tokens($"access-{from + 1}", 600, $"refresh-{from + 1}")))
        .Expect<Effect.WriteValue>(write => Assert.Equal($"refresh-{from + 1}", write.Value))
        .Resolve<Effect.Now>(new EffectOutput.Time(s_noon))
        .Expect<Effect.Http>(me => Assert.Equal($"Bearer access-{from + 1}", me.Headers["Authorization"]))
        .Resolve(Answers.Json(Samples.User))
        .Expect<Effect.Delay>();
}
