using System.Diagnostics.CodeAnalysis;

namespace PasskeyServer.Contracts;

/// <summary>One bare mailbox, <c>local@domain</c>: no display name, comment, quoting or list.</summary>
public sealed record EmailAddress
{
    public const int MaxLength = 254;

    private EmailAddress(string value) => Value = value;

    public string Value { get; }

    public static bool TryParse(string? text, [NotNullWhen(true)] out EmailAddress? address, out TextFault fault)
    {
        var trimmed = text?.Trim() ?? "";
        fault = TextRules.Check(trimmed, MaxLength, TextRules.IsVisible);
        if (fault == TextFault.None && !IsMailbox(trimmed))
        {
            fault = TextFault.NotAnAddress;
        }

        address = fault == TextFault.None ? new EmailAddress(trimmed) : null;
        return address is not null;
    }

    public override string ToString() => Value;

    private static bool IsMailbox(string text) =>
        text.Split('@') is [{ Length: <= 64 } local, var domain]
        && AreWords(local, c => "!#$%&'*+-/=?^_`{|}~".Contains(c))
        && AreWords(domain, c => c == '-');

    private static bool AreWords(string dotted, Func<char, bool> isAllowedSign) =>
        dotted.Split('.').All(word =>
            word.Length > 0 && word.All(c => char.IsAscii(c) ? char.IsAsciiLetterOrDigit(c) || isAllowedSign(c) : !char.IsWhiteSpace(c)));
}
