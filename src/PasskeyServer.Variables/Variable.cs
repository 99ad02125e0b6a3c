namespace PasskeyServer.Variables;

/// <param name="Default">None means that the variable is required.</param>
/// <param name="Live">Whether a new value takes effect without a restart.</param>
internal sealed record Variable(string Name, Template? Default, bool Secret, bool Live, string Description)
{
    public const string NameRule = "Names start with a letter, and have lower-case letters, digits and single underscores between them.";

    public static bool IsValidName(string name) =>
        name is [>= 'a' and <= 'z', ..]
        && name.Split('_').All(word => word.Length > 0 && word.All(c => char.IsAsciiLetterLower(c) || char.IsAsciiDigit(c)));
}

/// <summary>A variable's value, and where it came from. Not a record, so that nothing prints a secret by accident.</summary>
internal sealed class VariableValue(string text, string source)
{
    public const string DefaultSource = "default";

    public string Text { get; } = text;

    public string Source { get; } = source;
}
