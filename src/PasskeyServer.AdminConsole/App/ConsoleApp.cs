namespace PasskeyServer.AdminConsole;

/// <summary>The admin console. It knows no screen: each says what it reads and changes, and the flows here see to the rest.</summary>
public sealed class ConsoleApp : IApp<ConsoleEvent, ConsoleModel, ConsoleModel>
{
    public ConsoleModel Initial { get; } = new();

    public Step Update(ConsoleEvent e, ConsoleModel model)
    {
        var (next, command) = SessionFlow.Update(e, model)
            ?? CheckFlow.Update(e, model)
            ?? PlaceFlow.Update(e, model)
            ?? ChangeFlow.Update(e, model)
            ?? ReadFlow.Update(e, model)
            ?? model.And();
        var (reading, reads) = ReadFlow.Follow(next, typing: e is Intent.Search or Intent.Edit);
        return reading.And(command, reads);
    }

    public ConsoleModel View(ConsoleModel model) => model;
}
