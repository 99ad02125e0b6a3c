using System.Text;
using System.Text.Unicode;

namespace PasskeyServer.Variables;

/// <summary>Reads a small text file in whichever encoding an editor or a shell saved it.</summary>
internal static class TextFile
{
    private const int LargestBytes = 1024 * 1024;

    /// <exception cref="VariableException">The file is missing, unreadable or not text.</exception>
    public static string Read(string path)
    {
        try
        {
            return new FileInfo(path).Length > LargestBytes
                ? throw new FormatException("It is larger than 1 MB, so it is not a file of settings. Check the path.")
                : Decode(File.ReadAllBytes(path));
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

    public static string Decode(byte[] bytes)
    {
        var encoding = bytes switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0xFF, 0xFE, ..] or [not 0, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, not 0, ..] => Encoding.BigEndianUnicode,
            _ when Utf8.IsValid(bytes) => Encoding.UTF8,
            // Partly UTF-8: Windows-1252 would silently garble those parts.
            _ when Encoding.UTF8.GetString(bytes).Any(c => c is > '\u007F' and not '\uFFFD') => null,
            _ => CodePagesEncodingProvider.Instance.GetEncoding(1252),
        };

        // PowerShell's >> appends UTF-16 to whatever is there.
        return encoding?.GetString(bytes) is { } text && !text.Contains('\0', StringComparison.Ordinal)
            ? text.TrimStart('\uFEFF')
            : throw new FormatException("It is not text, or mixes encodings. Save it again as UTF-8.");
    }
}
