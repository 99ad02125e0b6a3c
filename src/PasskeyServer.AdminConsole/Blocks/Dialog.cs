namespace PasskeyServer.AdminConsole;

/// <summary>What lies over the screen, with all that has been typed into it.</summary>
public abstract record Dialog
{
    public virtual IEnumerable<Query> Reads => [];

    /// <summary>What its main button does. With nothing, that closes it.</summary>
    public virtual Change? Submit() => null;
}

/// <summary>Asks before a step that is hard to take back.</summary>
/// <param name="Key">Of the button's text. The title is <c>{Key}.title</c>, and the consequence is <c>{Key}.lead</c>.</param>
/// <param name="Subject">Fills <c>{0}</c> in those two.</param>
public sealed record Question(string Key, string Subject, Change Change, bool Dangerous = true) : Dialog
{
    public override Change Submit() => Change;
}
