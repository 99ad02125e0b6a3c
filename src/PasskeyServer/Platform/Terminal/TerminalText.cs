namespace PasskeyServer.Platform.Terminal;

internal static class TerminalText
{
    /// <summary>Spells out control and direction-changing characters, so that text cannot forge a line or drive the terminal.</summary>
    public static string Escape(string text) =>
        text.Any(IsUnsafe) ? string.Concat(text.Select(c => IsUnsafe(c) ? $"\\u{(int)c:x4}" : c.ToString())) : text;

    private static bool IsUnsafe(char c) => char.IsControl(c) || c is (>= '\u2028' and <= '\u202e') or (>= '\u2066' and <= '\u2069');
}
