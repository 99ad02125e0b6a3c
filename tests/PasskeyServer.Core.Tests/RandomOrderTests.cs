using CsCheck;

namespace PasskeyServer.Core.Tests;

public class RandomOrderTests
{
    private const int Runs = 100;
    private const int MovesPerRun = 120;

    [Theory]
    [InlineData(SessionMode.Cookie)]
    [InlineData(SessionMode.Token)]
    public void Nobody_is_signed_in_without_the_servers_word(SessionMode mode)
    {
        var signIns = 0;
        ForRandomRuns(mode, (shell, play) =>
        {
            var (vouched, wasIn) = (false, false);
            foreach (var move in play)
            {
                vouched |= IsVouching(move);
                var isIn = shell.View.Auth is AuthView.SignedIn;
                Assert.True(!isIn || vouched, "Signed in, though the server has not said so since the last sign-out.");
                Assert.Equal(isIn, shell.View.Account is not null);

                // The server's word counts for one session only.
                vouched &= isIn || !wasIn;
                signIns += isIn && !wasIn ? 1 : 0;
                wasIn = isIn;
            }
        });

        Assert.InRange(signIns, Runs, int.MaxValue);
    }

    [Theory]
    [InlineData(SessionMode.Cookie)]
    [InlineData(SessionMode.Token)]
    public void At_most_one_prompt_is_open_and_a_busy_screen_always_waits_for_something(SessionMode mode) =>
        ForRandomRuns(mode, (shell, play) =>
        {
            foreach (var _ in play)
            {
                var busy = shell.View is { Auth: AuthView.Loading or AuthView.SignedOut { Busy: not null } }
                    or { Auth: AuthView.SignedIn { SigningOut: true } }
                    or { Account.Busy: not null };
                Assert.InRange(shell.OpenPrompts, 0, 1);
                Assert.Null(busy && !shell.IsWaiting ? shell.View : null);
            }
        });

    [Fact]
    public void A_passkey_is_signalled_as_unknown_only_when_the_server_has_just_said_so()
    {
        var signals = 0;
        ForRandomRuns(SessionMode.Cookie, (_, play) =>
        {
            foreach (var move in play.Where(move => move.Requests.Any(request => request.Effect is Effect.SignalUnknownPasskey)))
            {
                Assert.Equal(Answers.Problem(ErrorCodes.CredentialUnknown, 401), move.Output);
                signals++;
            }
        });

        Assert.NotEqual(0, signals);
    }

    private static bool IsVouching(RandomShell.Move move) => move.Answered switch
    {
        Effect.Http { Url: "/v1/login/verify" or "/v1/register/verify" } => move.Output == Answers.Json(Samples.SignIn),
        Effect.Http { Method: "GET", Url: "/v1/me" } => move.Output == Answers.Json(Samples.User),
        _ => false,
    };

    // CsCheck's own seed fixes only the first sample, so each run gets one, and every machine plays the same runs.
    private static void ForRandomRuns(SessionMode mode, Action<RandomShell, IEnumerable<RandomShell.Move>> check)
    {
        var moves = Gen.Select(Gen.Int[0, 999], Gen.Int[0, 999], Gen.Int[0, 999]).Array[MovesPerRun];
        for (var run = 1u; run <= Runs; run++)
        {
            moves.Sample(
                choices =>
                {
                    var shell = new RandomShell(new AuthIntent.Start(Session: mode, Device: new(Autofill: true, ConditionalCreate: true)));
                    shell.Start();
                    check(shell, choices.Select(choice => shell.Play(choice.Item1, choice.Item2, choice.Item3)));
                },
                seed: new PCG(1, run).ToString(),
                iter: 1,
                threads: 1);
        }
    }
}
