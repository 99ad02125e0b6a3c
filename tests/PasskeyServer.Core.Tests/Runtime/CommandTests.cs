using static PasskeyServer.Core.Tests.Runtime.ScriptedApp;

namespace PasskeyServer.Core.Tests.Runtime;

public class CommandTests
{
    private readonly AppCore<object, string, string> _core = new(new ScriptedApp());
    private readonly CancelKey _key = new();

    [Fact]
    public void A_chained_command_is_made_from_the_result_before_it()
    {
        var first = Assert.Single(_core.Send(Effects.Read("pointer").Then(next => Read(next!))));
        var second = Assert.Single(_core.Resolve(first.Id, Value("target")));

        Assert.Equal(new Effect.ReadValue("target"), second.Effect);
        Assert.IsType<Effect.Render>(Assert.Single(_core.Resolve(second.Id, Value("found"))).Effect);
        Assert.Equal("found", _core.View);
    }

    [Fact]
    public void Commands_run_together_may_finish_in_any_order()
    {
        var requests = _core.Send(Command.All(Read("a"), Read("b")));

        _core.Resolve(requests[1].Id, Value("B"));
        _core.Resolve(requests[0].Id, Value("A"));

        Assert.Equal("BA", _core.View);
    }

    [Fact]
    public void A_sequence_waits_for_every_part_of_the_command_before()
    {
        var requests = _core.Send(Command.Sequence(Command.All(Read("a"), Read("b")), Read("c")));

        Assert.Equal(2, requests.Count);
        Assert.DoesNotContain(_core.Resolve(requests[0].Id, Value("A")), request => request.Effect is Effect.ReadValue);
        Assert.Contains(_core.Resolve(requests[1].Id, Value("B")), request => request.Effect == new Effect.ReadValue("c"));
    }

    [Fact]
    public void Cancelling_tells_the_shell_and_drops_the_late_output()
    {
        var read = Assert.Single(_core.Send(Command.Sequence(Read("a"), Read("b")).CancelledBy(_key)));

        Assert.Equal(new Effect.Cancel(read.Id), Assert.Single(_core.Send(Command.Cancel<object>(_key))).Effect);
        Assert.False(_core.IsPending(read.Id));
        Assert.Empty(_core.Resolve(read.Id, Value("late")));
        Assert.Equal("", _core.View);
    }

    [Fact]
    public void Cancelling_reaches_inner_commands_and_spares_those_of_other_keys()
    {
        var inner = Read("a").CancelledBy(new CancelKey());
        var requests = _core.Send(Command.All(inner.CancelledBy(_key), Read("b").CancelledBy(new CancelKey())));

        _core.Send(Command.Cancel<object>(_key));

        Assert.Equal([false, true], requests.Select(request => _core.IsPending(request.Id)));
    }

    [Fact]
    public void A_sequence_goes_on_after_one_of_its_parts_is_cancelled()
    {
        var read = Assert.Single(_core.Send(Command.Sequence(Read("a").CancelledBy(_key), Read("b"))));

        var requests = _core.Send(Command.Cancel<object>(_key));

        Assert.Equal([new Effect.Cancel(read.Id), new Effect.ReadValue("b")], requests.Select(request => request.Effect));
    }

    [Fact]
    public void An_effect_cancelled_before_the_shell_saw_it_is_never_handed_out() =>
        Assert.Empty(_core.Send(Command.All(Read("a").CancelledBy(_key), Command.Cancel<object>(_key))));

    [Fact]
    public void A_second_output_for_one_effect_is_dropped()
    {
        var read = Assert.Single(_core.Send(Read("a")));

        _core.Resolve(read.Id, Value("A"));
        _core.Resolve(read.Id, Value("A"));

        Assert.Equal("A", _core.View);
    }

    [Fact]
    public void An_unknown_id_or_the_wrong_output_is_refused_and_changes_nothing()
    {
        var read = Assert.Single(_core.Send(Read("a")));

        Assert.Throws<ArgumentException>("id", () => _core.Resolve(read.Id + 1, Value("A")));
        Assert.Throws<ArgumentException>("output", () => _core.Resolve(read.Id, new EffectOutput.Elapsed()));

        _core.Resolve(read.Id, Value("A"));
        Assert.Equal("A", _core.View);
    }
}
