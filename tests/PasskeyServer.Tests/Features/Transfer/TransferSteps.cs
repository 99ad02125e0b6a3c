using System.Globalization;
using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;
using PasskeyServer.Features.Transfer;
using PasskeyServer.Features.Transfer.Sources;
using PasskeyServer.Storage;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Features.Transfer;

internal sealed record ImportRun(int ExitCode, string Output, string Error)
{
    /// <summary>The number on the line of the totals that starts with these words.</summary>
    public int Count(string label) => int.Parse(
        Output.Split('\n').Single(line => line.StartsWith($"{label}:", StringComparison.Ordinal))[(label.Length + 1)..],
        CultureInfo.InvariantCulture);

    public ImportRun Adds(int users, int passkeys, int leftOut = 0)
    {
        Assert.True(Output.Contains("Users added") && ExitCode == (leftOut == 0 ? 0 : 1), $"Exit status {ExitCode}\n{Output}{Error}");
        Assert.True((users, passkeys, leftOut) == (Count("Users added"), Count("Passkeys added"), Count("Left out")), Output + Error);
        return this;
    }

    public ImportRun Says(params string[] parts)
    {
        Assert.All(parts, part => Assert.True(Error.Contains(part), $"Expected \"{part}\" in:\n{Error}"));
        return this;
    }

    public ImportRun Fails(string cause, int exitCode = 1)
    {
        Assert.True(ExitCode == exitCode, $"Exit status {ExitCode}\n{Output}{Error}");
        return Says(cause);
    }
}

internal static class TransferSteps
{
    public static string NewPath(this TestServer server) => Path.Combine(server.Folder, $"file {Guid.NewGuid():N} é#?%41");

    public static string Save(this TestServer server, params IEnumerable<string> lines)
    {
        var path = server.NewPath();
        File.WriteAllLines(path, lines);
        return path;
    }

    public static async Task<ImportRun> ImportAsync(this TestServer server, string path, params string[] options)
    {
        var (exitCode, output, error) = await server.RunAsync(["import", path, .. options]);
        return new ImportRun(exitCode, output, error);
    }

    public static async Task<string> ExportAsync(this TestServer server)
    {
        var path = server.NewPath();
        var (exitCode, _, error) = await server.RunAsync("export", path);
        Assert.True(exitCode == 0, error);
        return path;
    }

    public static Task<PasskeyRow> StoredAsync(this TestServer server, Newcomer newcomer) =>
        server.Database.ReadAsync(db => db.Passkeys.SingleAsync(passkey => passkey.Id == newcomer.Passkey.Id));

    /// <summary>Changes a few bytes of a good source, many times over. A refusal is fine; any other exception fails the test.</summary>
    public static void SurvivesDamage(this TestServer server, string path)
    {
        var (good, damaged, random, noticed) = (File.ReadAllBytes(path), server.NewPath(), new Random(8), 0);
        var places = Enumerable.Range(0, good.Length).Where(place => good[place] != 0).ToArray();
        var options = new SourceOptions("localhost", DateTime.UnixEpoch, null, null, null);
        for (var round = 0; round < 200; round++)
        {
            var bytes = good.ToArray();
            Array.ForEach(random.GetItems(places, 2), place => bytes[place] = (byte)random.Next(256));
            File.WriteAllBytes(damaged, bytes);
            try
            {
                using var source = Formats.Open(Formats.Detect(damaged, options), damaged, options, CancellationToken.None);
                noticed += source.Rows().Select(Candidate.Of).Sum(row => row.Refusals.Count);
            }
            catch (SourceException)
            {
                noticed++;
            }
        }

        Assert.True(noticed > 0, "No damage reached the reader.");
    }

    /// <param name="values">For <c>@p0</c>, <c>@p1</c> and so on.</param>
    public static void RunSql(string path, string sql, params object?[] values)
    {
        using var connection = new SqliteConnection(ConnectionTo(path));
        connection.Open();
        using var command = connection.CreateCommand();
        command.CommandText = sql;
        command.Parameters.AddRange(values.Select((value, index) => new SqliteParameter($"@p{index}", value ?? DBNull.Value)));
        command.ExecuteNonQuery();
    }

    public static string ConnectionTo(string path) =>
        new SqliteConnectionStringBuilder { DataSource = path, Pooling = false }.ConnectionString;
}
