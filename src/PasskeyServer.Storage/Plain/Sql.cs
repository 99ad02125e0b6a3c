namespace PasskeyServer.Storage;

/// <summary>
/// One statement that both databases understand, with the values for <c>$1</c>, <c>$2</c> and so on. Each text is prepared once and
/// kept, so it never holds a value itself.
/// </summary>
internal sealed record Sql(string Text, params object[] Values)
{
    /// <summary>What the whole write ends with, undone, if this statement finds or changes no row.</summary>
    public WriteResult? Refusal { get; private init; }

    /// <summary>The text to use where transactions overlap, which takes a lock too. On SQLite, writers take turns anyway.</summary>
    public string? Locking { get; init; }

    /// <summary>A later step checks this again, so it only names the refusal. A first try that hopes for none may leave it out.</summary>
    public bool OnlyExplains { get; private init; }

    /// <summary>
    /// A cheaper step for that first try, which a unique index stops where this one is refused. PostgreSQL then logs the key, so
    /// it must be no secret and nobody's name.
    /// </summary>
    public Sql? Hopeful { get; init; }

    public Sql OrElse(WriteResult refusal) => this with { Refusal = refusal };

    public Sql AsExplanation() => this with { OnlyExplains = true };
}
