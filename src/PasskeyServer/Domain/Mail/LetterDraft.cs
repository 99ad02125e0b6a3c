using PasskeyServer.Domain.Branding;
using PasskeyServer.Platform.Settings;
using static System.Net.WebUtility;

namespace PasskeyServer.Domain.Mail;

/// <summary>Lays a mail out as text and as HTML at once. All that it is given stays text, and the HTML loads nothing.</summary>
internal sealed class LetterDraft(Catalog words, ServerSettings settings)
{
    private readonly List<(string Text, string Html)> _blocks = [];

    public LetterDraft Paragraph(params string[] lines)
    {
        _blocks.Add((string.Join('\n', lines), $"<p>{string.Join("<br>\n", lines.Select(HtmlEncode))}</p>"));
        return this;
    }

    /// <summary>The address is shown too, so that the reader can see where the button leads.</summary>
    public LetterDraft Link(string label, string url)
    {
        var colors = Palette.Light(settings.Branding.Accent ?? Palette.BundledAccent);
        _blocks.Add((url, $"""
            <p><a href="{HtmlEncode(url)}" style="display: inline-block; padding: 10px 18px; border-radius: 8px; font-weight: bold;
            text-decoration: none; background: {colors.Fill}; color: {colors.OnFill}">{HtmlEncode(label)}</a></p>
            <p dir="ltr" style="font-size: 13px; word-break: break-all">{HtmlEncode(url)}</p>
            """));
        return this;
    }

    /// <param name="subjectKey">Of a text that has a place for the operator's name.</param>
    public Letter Finish(string to, string subjectKey)
    {
        var site = settings.WebAuthn.RpName;
        var subject = words.T(subjectKey, site).ReplaceLineEndings(" ");
        var html = $"""
            <!DOCTYPE html>
            <html lang="{words.Language}" dir="{words.Direction}">
            <head><meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>{HtmlEncode(subject)}</title></head>
            <body><div dir="{words.Direction}" style="max-width: 560px; padding: 8px; font: 16px/1.5 sans-serif">
            <p style="font-size: 20px; font-weight: bold">{HtmlEncode(site)}</p>
            {string.Join('\n', _blocks.Select(block => block.Html))}
            </div></body>
            </html>
            """;
        var text = string.Join("\n\n", _blocks.Select(block => block.Text).Append(site));
        return new Letter(to, site, subject, text, html, words.Language);
    }
}
