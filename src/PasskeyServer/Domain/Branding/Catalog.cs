using System.Globalization;

namespace PasskeyServer.Domain.Branding;

/// <summary>Every text, in one language.</summary>
internal sealed class Catalog(string language, IReadOnlyDictionary<string, string> texts)
{
    private static readonly string[] s_rightToLeft = ["ar", "ckb", "dv", "fa", "he", "ps", "sd", "ug", "ur", "yi"];

    public string Language => language;

    /// <summary>As HTML's <c>dir</c> spells it.</summary>
    public string Direction => s_rightToLeft.Contains(language.Split('-')[0]) ? "rtl" : "ltr";

    public IEnumerable<KeyValuePair<string, string>> PageTexts => texts.Where(text => BundledTexts.PageKeys.Contains(text.Key));

    public IEnumerable<KeyValuePair<string, string>> ConsoleTexts => texts.Where(text => BundledTexts.ConsoleKeys.Contains(text.Key));

    /// <summary>Plain text, never markup. The arguments fill <c>{0}</c>, <c>{1}</c> and so on.</summary>
    public string T(string key, params object?[] arguments) => string.Format(CultureInfo.InvariantCulture, texts[key], arguments);
}
