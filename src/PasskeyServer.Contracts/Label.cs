using System.Diagnostics.CodeAnalysis;

namespace PasskeyServer.Contracts;

/// <summary>One line of text that a person chose, such as a display name or a passkey's name.</summary>
public sealed record Label
{
    public const int MaxLength = 254;

    private Label(string value) => Value = value;

    public string Value { get; }

    public static bool TryParse(string? text, [NotNullWhen(true)] out Label? label, out TextFault fault)
    {
        var trimmed = text?.Trim() ?? "";
        fault = TextRules.Check(trimmed, MaxLength, TextRules.IsSafeToShow);
        label = fault == TextFault.None ? new Label(trimmed) : null;
        return label is not null;
    }

    public override string ToString() => Value;
}
