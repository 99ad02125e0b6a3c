using System.Diagnostics.CodeAnalysis;

namespace PasskeyServer.Contracts;

/// <summary>An account's name, trimmed and free of hidden characters. Only the server decides whether two are the same.</summary>
public sealed record Username
{
    public const int MaxLength = 254;

    private Username(string value) => Value = value;

    public string Value { get; }

    public static bool TryParse(string? text, [NotNullWhen(true)] out Username? username, out TextFault fault)
    {
        var trimmed = text?.Trim() ?? "";
        fault = TextRules.Check(trimmed, MaxLength, TextRules.IsVisible);
        username = fault == TextFault.None ? new Username(trimmed) : null;
        return username is not null;
    }

    public override string ToString() => Value;
}
