using System.Text;
using System.Text.Unicode;

namespace PasskeyServer.Variables;

/// <summary>Reads a small text file in whichever encoding an editor or a shell saved it.</summary>
internal static class TextFile
{
    private const int LargestBytes = 1024 * 1024;

    private static readonly Encoding s_guess = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    /// <param name="isGuessed">Whether it is in a code page. No file says which, so Windows-1252 may be wrong.</param>
    /// <exception cref="VariableException">The file is missing, unreadable or not text.</exception>
    public static string Read(string path, out bool isGuessed)
    {
        try
        {
            return new FileInfo(path).Length > LargestBytes
                ? throw new FormatException("It is larger than 1 MB, so it is not a file of settings. Check the path.")
                : Decode(File.ReadAllBytes(path), out isGuessed);
        }
        catch (FormatException fault)
        {
            throw new VariableException(path, fault.Message);
        }
        catch (Exception fault) when (fault is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new VariableException(path, "There is no such file. Check the path.");
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new VariableException(path, $"It cannot be read. Let the user {Environment.UserName} read it.");
        }
    }

    public static string Decode(byte[] bytes) => Decode(bytes, out _);

    public static string Decode(byte[] bytes, out bool isGuessed)
    {
        var encoding = bytes switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0xFF, 0xFE, ..] or [not 0, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, not 0, ..] => Encoding.BigEndianUnicode,
            _ when Utf8.IsValid(bytes) => Encoding.UTF8,
            // Partly UTF-8: Windows-1252 would silently garble those parts.
            _ when Encoding.UTF8.GetString(bytes).Any(c => c is > '\u007F' and not '\uFFFD') => null,
            _ => s_guess,
        };
        isGuessed = encoding == s_guess;

        // PowerShell's >> appends UTF-16 to whatever is there.
        return encoding?.GetString(bytes) is { } text && !text.Contains('\0', StringComparison.Ordinal)
            ? text.TrimStart('\uFEFF')
            : throw new FormatException("It is not text, or mixes encodings. Save it again as UTF-8.");
    }

    /// <summary>Why a value's letters may not be the ones that were typed, if there is a reason.</summary>
    public static string? DoubtAbout(string value, bool isGuessed, bool isSecret)
    {
        var reading = isSecret ? "It has letters outside ASCII" : $"It reads as '{value}'";
        return isGuessed && !Ascii.IsValid(value)
            ? $"The file is not UTF-8, and is read as Windows-1252. {reading}. If the file has another code page, save it as UTF-8."
            : value.Contains('\uFFFD', StringComparison.Ordinal)
                ? $"{reading}, and some were lost before they got here. Type it again, and save the file that sets it as UTF-8."
                : null;
    }
}
