namespace PasskeyServer.Domain.WebAuthn;

/// <summary>Transports are free text: browsers invent new ones, and want back whatever they gave.</summary>
internal static class Transports
{
    public const int MaxCount = 16;
    public const int MaxLength = 32;

    /// <summary>The words that can be stored. They are only hints, so an odd one is dropped and never costs a registration.</summary>
    public static string[] Keep(IEnumerable<string?>? words) =>
        [.. (words ?? []).OfType<string>().Where(IsStorable).Distinct().Take(MaxCount)];

    private static bool IsStorable(string word) =>
        word.Length is > 0 and <= MaxLength && !word.Any(c => char.IsControl(c) || char.IsSurrogate(c));
}
