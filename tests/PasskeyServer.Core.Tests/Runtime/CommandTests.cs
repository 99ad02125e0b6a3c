using static PasskeyServer.Core.Tests.Runtime.ScriptedApp;

namespace PasskeyServer.Core.Tests.Runtime;

public class CommandTests
{
    private readonly AppCore<object, string, string> core = new(new ScriptedApp());
    private readonly CancelKey key = new();

    [Fact]
    public void A_chained_command_is_made_from_the_result_before_it()
    {
        var first = Assert.Single(core.Send(Effects.Read("pointer").Then(next => Read(next!))));
        var second = Assert.Single(core.Resolve(first.Id, Value("target")));

        Assert.Equal(new Effect.ReadValue("target"), second.Effect);
        Assert.IsType<Effect.Render>(Assert.Single(core.Resolve(second.Id, Value("found"))).Effect);
        Assert.Equal("found", core.View);
    }

    [Fact]
    public void Commands_run_together_may_finish_in_any_order()
    {
        var requests = core.Send(Command.All(Read("a"), Read("b")));

        core.Resolve(requests[1].Id, Value("B"));
        core.Resolve(requests[0].Id, Value("A"));

        Assert.Equal("BA", core.View);
    }

    [Fact]
    public void A_sequence_waits_for_every_part_of_the_command_before()
    {
        var requests = core.Send(Command.Sequence(Command.All(Read("a"), Read("b")), Read("c")));

        Assert.Equal(2, requests.Count);
        Assert.DoesNotContain(core.Resolve(requests[0].Id, Value("A")), request => request.Effect is Effect.ReadValue);
        Assert.Contains(core.Resolve(requests[1].Id, Value("B")), request => request.Effect == new Effect.ReadValue("c"));
    }

    [Fact]
    public void Cancelling_tells_the_shell_and_drops_the_late_output()
    {
        var read = Assert.Single(core.Send(Command.Sequence(Read("a"), Read("b")).CancelledBy(key)));

        Assert.Equal(new Effect.Cancel(read.Id), Assert.Single(core.Send(Command.Cancel<object>(key))).Effect);
        Assert.False(core.IsPending(read.Id));
        Assert.Empty(core.Resolve(read.Id, Value("late")));
        Assert.Equal("", core.View);
    }

    [Fact]
    public void Cancelling_reaches_inner_commands_and_spares_those_of_other_keys()
    {
        var requests = core.Send(Command.All(Read("a").CancelledBy(new CancelKey()).CancelledBy(key), Read("b").CancelledBy(new CancelKey())));

        core.Send(Command.Cancel<object>(key));

        Assert.Equal([false, true], requests.Select(request => core.IsPending(request.Id)));
    }

    [Fact]
    public void A_sequence_goes_on_after_one_of_its_parts_is_cancelled()
    {
        var read = Assert.Single(core.Send(Command.Sequence(Read("a").CancelledBy(key), Read("b"))));

        Assert.Equal([new Effect.Cancel(read.Id), new Effect.ReadValue("b")], core.Send(Command.Cancel<object>(key)).Select(r => r.Effect));
    }

    [Fact]
    public void An_effect_cancelled_before_the_shell_saw_it_is_never_handed_out() =>
        Assert.Empty(core.Send(Command.All(Read("a").CancelledBy(key), Command.Cancel<object>(key))));

    [Fact]
    public void A_second_output_for_one_effect_is_dropped()
    {
        var read = Assert.Single(core.Send(Read("a")));

        core.Resolve(read.Id, Value("A"));
        core.Resolve(read.Id, Value("A"));

        Assert.Equal("A", core.View);
    }

    [Fact]
    public void An_unknown_id_or_the_wrong_output_is_refused_and_changes_nothing()
    {
        var read = Assert.Single(core.Send(Read("a")));

        Assert.Throws<ArgumentException>("id", () => core.Resolve(read.Id + 1, Value("A")));
        Assert.Throws<ArgumentException>("output", () => core.Resolve(read.Id, new EffectOutput.Elapsed()));

        core.Resolve(read.Id, Value("A"));
        Assert.Equal("A", core.View);
    }
}
