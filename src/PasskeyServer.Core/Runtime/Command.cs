using System.Diagnostics.CodeAnalysis;

namespace PasskeyServer.Core;

/// <summary>A description of work that yields any number of <typeparamref name="T"/>. Making one does nothing.</summary>
public sealed class Command<T>
{
    internal Command(Runner run) => Run = run;

    /// <summary>Starts the work, calls <paramref name="emit"/> for each result, and <paramref name="done"/> once at the end.</summary>
    internal delegate void Runner(Scope scope, Action<T> emit, Action done);

    [SuppressMessage("Design", "CA1000", Justification = "There is no argument to infer the type from.")]
    public static Command<T> None { get; } = new((_, _, done) => done());

    internal Runner Run { get; }

    /// <summary>Turns each result into another value: an answer into an event, or a child's event into its parent's.</summary>
    public Command<TNext> Map<TNext>(Func<T, TNext> map) => new((scope, emit, done) => Run(scope, value => emit(map(value)), done));

    /// <summary>Goes on with the command that <paramref name="next"/> makes of each result.</summary>
    public Command<TNext> Then<TNext>(Func<T, Command<TNext>> next) => new((scope, emit, done) =>
    {
        var running = new Countdown(1, done);
        Run(
            scope,
            value =>
            {
                running.Add();
                next(value).Run(scope, emit, running.Signal);
            },
            running.Signal);
    });

    /// <summary>Lets <see cref="Command.Cancel{T}"/> stop this command. A cancelled command counts as finished.</summary>
    public Command<T> CancelledBy(CancelKey key) => new((scope, emit, done) =>
    {
        var inner = scope.Open(key, done);
        Run(inner, emit, inner.Close);
    });

    /// <summary>Stops every running command that has this key, and runs under it in their place.</summary>
    public Command<T> Replacing(CancelKey key) => Command.All(Command.Cancel<T>(key), CancelledBy(key));
}

public static class Command
{
    /// <summary>Yields a value at once.</summary>
    public static Command<T> Of<T>(T value) => new((_, emit, done) =>
    {
        emit(value);
        done();
    });

    /// <summary>Asks the shell for an effect, and yields its output.</summary>
    public static Command<EffectOutput> Request(Effect effect) => effect.HasOutput
        ? new((scope, emit, done) => scope.Request(effect, output =>
        {
            emit(output);
            done();
        }))
        : throw new ArgumentException($"{effect.GetType().Name} has no output. Use {nameof(Notify)}.", nameof(effect));

    /// <summary>Asks the shell for an effect, and waits for nothing.</summary>
    public static Command<T> Notify<T>(Effect effect) => new((scope, _, done) =>
    {
        scope.Request(effect, resume: null);
        done();
    });

    /// <summary>Runs the commands together.</summary>
    public static Command<T> All<T>(params Command<T>[] commands) => new((scope, emit, done) =>
    {
        var running = new Countdown(commands.Length + 1, done);
        foreach (var command in commands)
        {
            command.Run(scope, emit, running.Signal);
        }

        running.Signal();
    });

    /// <summary>Runs each command once the one before it has finished.</summary>
    public static Command<T> Sequence<T>(params Command<T>[] commands) => new((scope, emit, done) =>
    {
        RunFrom(0);

        void RunFrom(int index)
        {
            if (index == commands.Length)
            {
                done();
            }
            else if (!scope.IsCancelled)
            {
                commands[index].Run(scope, emit, () => RunFrom(index + 1));
            }
        }
    });

    /// <summary>Stops every running command that has this key. The shell is told, and a late output is dropped.</summary>
    public static Command<T> Cancel<T>(CancelKey key) => new((scope, _, done) =>
    {
        scope.Cancel(key);
        done();
    });
}

/// <summary>Names running commands. Keys are equal only to themselves, so nested apps cannot cancel each other's work.</summary>
public sealed class CancelKey;
