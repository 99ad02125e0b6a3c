using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using CsvHelper;
using PasskeyServer.Contracts;

namespace PasskeyServer.Features.Admin;

/// <summary>The audit trail as a file for a spreadsheet, written as it is read.</summary>
internal sealed partial class EventsCsv(IAsyncEnumerable<AuditEvent> events) : IResult
{
    private static readonly (string Name, Func<AuditEvent, string?> Value)[] s_columns =
    [
        ("id", e => e.Id),
        ("time", e => $"{e.Time:O}"),
        ("type", e => e.Type),
        ("outcome", e => e.Outcome),
        ("actor", e => e.Actor),
        ("actorId", e => e.ActorId),
        ("actorName", e => e.ActorName),
        ("userId", e => e.UserId),
        ("username", e => e.Username),
        ("address", e => e.Address),
        ("passkeyId", e => e.PasskeyId),
        ("detail", e => e.Detail),
        ("count", e => $"{e.Count ?? 1}"),
        ("lastTime", e => $"{e.LastTime:O}"),
    ];

    public async Task ExecuteAsync(HttpContext httpContext)
    {
        var response = httpContext.Response;
        response.ContentType = "text/csv; charset=utf-8";
        response.Headers.ContentDisposition = "attachment; filename=\"events.csv\"";

        // Not disposed: that would flush, and so answer 200 where the first read has failed. Excel needs the byte-order mark.
        var csv = new CsvWriter(new StreamWriter(response.Body, Encoding.UTF8, leaveOpen: true), CultureInfo.InvariantCulture);
        await WriteAsync(csv, s_columns.Select(column => column.Name));
        await foreach (var entry in events.WithCancellation(httpContext.RequestAborted))
        {
            await WriteAsync(csv, s_columns.Select(column => column.Value(entry)));
        }

        await csv.FlushAsync();
    }

    private static Task WriteAsync(CsvWriter csv, IEnumerable<string?> cells)
    {
        foreach (var cell in cells)
        {
            csv.WriteField(FormulaStart().Replace(cell ?? "", "'"));
        }

        return csv.NextRecordAsync();
    }

    // Also inside a cell, where a spreadsheet that is set to another separator would begin a new one.
    [GeneratedRegex("""(?<=^|[;\t\r\n])(?=[\s"]*[=+\-@＝＋－＠])""")]
    private static partial Regex FormulaStart();
}
