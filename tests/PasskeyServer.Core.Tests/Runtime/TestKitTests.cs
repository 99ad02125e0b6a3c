using static PasskeyServer.Core.Tests.Runtime.ScriptedApp;

namespace PasskeyServer.Core.Tests.Runtime;

public class TestKitTests
{
    [Fact]
    public void An_effect_left_unasserted_fails_the_test() =>
        Assert.Equal("expected no further effect, got ReadValue", Failure(test => test.Send(Read("a"))));

    [Fact]
    public void An_effect_must_be_asserted_before_the_next_event() =>
        Assert.Equal("expected no further effect, got ReadValue", Failure(test => test.Send(Read("a")).Send("b").IgnoreEffects()));

    [Fact]
    public void Ignored_effects_pass_and_can_still_be_resolved() => AppTest.Run(new ScriptedApp(), test => test
        .Send(Read("a"))
        .IgnoreEffects()
        .ExpectNoRender()
        .Resolve(Value("A"))
        .ExpectRender()
        .ExpectView(view => Assert.Equal("A", view)));

    [Fact]
    public void The_wrong_effect_names_both() =>
        Assert.Equal("expected GET /v1/me, got ReadValue", Failure(test => test.Send(Read("a")).ExpectHttp("GET /v1/me")));

    [Fact]
    public void A_missing_effect_is_named() => Assert.Equal("expected Now, got no effect", Failure(test => test.Expect<Effect.Now>()));

    [Fact]
    public void An_unanswered_effect_is_pending() => Assert.Equal(
        "expected nothing pending, got ReadValue",
        Failure(test => test.Send(Read("a")).Expect<Effect.ReadValue>().ExpectNothingPending()));

    private static string Failure(Action<AppTest<object, string, string>> script) =>
        Assert.Throws<AppTestException>(() => AppTest.Run(new ScriptedApp(), script)).Message;
}
