namespace PasskeyServer.Core;

/// <summary>A pure state machine: no I/O, clock or randomness. <see cref="AppCore{TEvent, TModel, TView}"/> runs it.</summary>
public interface IApp<TEvent, TModel, out TView>
{
    TModel Initial { get; }

    /// <summary>The next model, and the work to ask of the shell. Models are immutable.</summary>
    (TModel Model, Command<TEvent> Command) Update(TEvent e, TModel model);

    TView View(TModel model);
}
