using System.Globalization;

namespace PasskeyServer.Benchmark.Subjects;

internal static class ProcessFamily
{
    private const int TicksPerSecond = 100;

    /// <summary>The CPU time of a process and its children, living and ended, as Linux counts it.</summary>
    public static TimeSpan CpuOf(int parent)
    {
        var id = parent.ToString(CultureInfo.InvariantCulture);
        var ticks = Directory.EnumerateDirectories("/proc")
            .Where(folder => char.IsAsciiDigit(Path.GetFileName(folder)[0]))
            .Select(folder => (Id: Path.GetFileName(folder), Fields: FieldsAfterName(Status(folder))))
            // proc_pid_stat(5): the state, the parent's id, and from the twelfth on, user and system time of itself and of ended children.
            .Where(process => process.Fields is [_, var itsParent, ..] && (process.Id == id || itsParent == id))
            .Sum(process => Ticks(process.Fields[11..15]));
        return TimeSpan.FromSeconds((double)ticks / TicksPerSecond);
    }

    public static TimeSpan CpuOfThreads(int process, string nameStart)
    {
        var ticks = Directory.EnumerateDirectories($"/proc/{process}/task").Select(Status)
            .Where(status => status.Contains($"({nameStart}", StringComparison.Ordinal))
            .Sum(status => Ticks(FieldsAfterName(status)[11..13]));
        return TimeSpan.FromSeconds((double)ticks / TicksPerSecond);
    }

    private static long Ticks(string[] fields) => fields.Sum(field => long.Parse(field, CultureInfo.InvariantCulture));

    private static string[] FieldsAfterName(string status) => status.Split(") ")[^1].Split(' ');

    private static string Status(string folder)
    {
        try
        {
            return File.ReadAllText(Path.Combine(folder, "stat"));
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            // It has just ended, or is someone else's.
            return "";
        }
    }
}
