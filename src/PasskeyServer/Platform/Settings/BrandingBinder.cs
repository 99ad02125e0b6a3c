using System.Text.Json;
using System.Text.RegularExpressions;
using System.Xml;
using System.Xml.Linq;
using PasskeyServer.Variables;

namespace PasskeyServer.Platform.Settings;

/// <summary>Checks the files of <c>branding_dir</c>: a browser would show a broken one as a gap, and tell nobody.</summary>
internal static partial class BrandingBinder
{
    private const string SvgNamespace = "http://www.w3.org/2000/svg";

    public static BrandingSettings Bind(Component branding, SettingFiles files)
    {
        var accent = branding.ReadOptional<Rgb?>("accent_color", text => Rgb.Parse(text));
        if (branding.ReadOptional("folder", path => new BrandingFolder(files.FullPath(path))) is not { } folder)
        {
            return new BrandingSettings { Accent = accent };
        }

        T? Read<T>(string name, Func<byte[], T> parse)
        {
            try
            {
                return folder.Files.TryGetValue(name, out var content) ? parse(content) : default;
            }
            catch (FormatException fault)
            {
                branding.Report("folder", $"{folder.PathOf(name)}: {fault.Message}");
                return default;
            }
        }

        var locales = folder.Files.Keys.Where(name => name.StartsWith(BrandingFolder.Locales, StringComparison.Ordinal))
            .Select(name => Read(name, content => new BrandLocale(LanguageOf(name), folder.PathOf(name), ParseTexts(content))));
        return new BrandingSettings
        {
            Accent = accent,
            Folder = folder,
            Logo = Read("logo.svg", ParseSvg) ?? Read("logo.png", ParsePng),
            Favicon = Read("favicon.svg", ParseSvg),
            Css = Read("custom.css", TextFile.Decode),
            Locales = [.. locales.OfType<BrandLocale>()],
            Notices = [.. folder.Strays.Select(name => $"{folder.PathOf(name)} is not used: only {BrandingFolder.KnownNames} are.")],
        };
    }

    private static BrandImage ParsePng(byte[] content) => content is [0x89, (byte)'P', (byte)'N', (byte)'G', ..]
        ? new BrandImage(content, BrandImage.Png)
        : throw new FormatException("It is not a PNG image. Export it as PNG; renaming a file does not convert it.");

    private static BrandImage ParseSvg(byte[] content)
    {
        // Drawing programs declare entities. None is fetched, and none may swell.
        var safely = new XmlReaderSettings { DtdProcessing = DtdProcessing.Parse, XmlResolver = null, MaxCharactersFromEntities = 100_000 };
        try
        {
            using var reader = XmlReader.Create(new MemoryStream(content), safely);
            return XDocument.Load(reader).Root?.Name == XName.Get("svg", SvgNamespace)
                ? new BrandImage(content, BrandImage.Svg)
                : throw new FormatException($"Browsers show an SVG file only if it begins with <svg xmlns=\"{SvgNamespace}\". Add that.");
        }
        catch (XmlException fault)
        {
            throw new FormatException($"It is not an SVG image: see line {Math.Max(1, fault.LineNumber)}. Export it again as SVG.");
        }
    }

    // In the usual spelling, whatever the file's: pt_br.json is pt-BR.
    private static string LanguageOf(string name) => Path.GetFileNameWithoutExtension(name) is var tag && LanguageTag().IsMatch(tag)
        ? string.Join('-', tag.ToLowerInvariant().Split('-', '_').Select((part, place) => (place, part.Length) switch
        {
            ( > 0, 2) => part.ToUpperInvariant(),
            ( > 0, 4) => char.ToUpperInvariant(part[0]) + part[1..],
            _ => part,
        }))
        : throw new FormatException("Its name is not a language's code. Name it like fr.json or pt-BR.json.");

    private static Dictionary<string, string> ParseTexts(byte[] content)
    {
        const string Shape = """Write it as { "signIn.title": "Welcome" }.""";
        try
        {
            var lenient = new JsonDocumentOptions { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip };
            using var json = JsonDocument.Parse(TextFile.Decode(content), lenient);
            Dictionary<string, string> texts = [];
            foreach (var entry in json.RootElement.EnumerateObject())
            {
                texts[entry.Name] = entry.Value.ValueKind == JsonValueKind.String
                    ? entry.Value.GetString()!
                    : throw new FormatException($"'{entry.Name}' is not text in quotes. {Shape}");
            }

            return texts;
        }
        catch (JsonException fault)
        {
            throw new FormatException($"It is not valid JSON: see line {fault.LineNumber + 1}. {Shape}");
        }
        catch (InvalidOperationException)
        {
            throw new FormatException($"It is not an object of texts. {Shape}");
        }
    }

    [GeneratedRegex(@"^[A-Za-z]{2,3}([-_][A-Za-z0-9]{2,8}){0,3}\z")]
    private static partial Regex LanguageTag();
}
