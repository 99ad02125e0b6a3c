namespace PasskeyServer.Platform.Settings;

/// <summary>What the operator has put in place of the bundled looks and wording.</summary>
internal sealed class BrandingSettings
{
    public Rgb? Accent { get; init; }

    /// <summary>What the rest was read from.</summary>
    public BrandingFolder? Folder { get; init; }

    public BrandImage? Logo { get; init; }

    public BrandImage? Favicon { get; init; }

    public string? Css { get; init; }

    public IReadOnlyList<BrandLocale> Locales { get; init; } = [];

    /// <summary>What was passed over, and why.</summary>
    public IReadOnlyList<string> Notices { get; init; } = [];
}

internal sealed record BrandImage(byte[] Content, string MediaType)
{
    public const string Svg = "image/svg+xml";
    public const string Png = "image/png";
}

/// <param name="Language">A language tag, such as <c>pt-BR</c>.</param>
internal sealed record BrandLocale(string Language, string Path, IReadOnlyDictionary<string, string> Texts);
