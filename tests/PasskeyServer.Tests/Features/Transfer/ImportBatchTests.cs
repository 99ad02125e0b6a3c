using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;
using PasskeyServer.Contracts;
using PasskeyServer.Features.Transfer;
using PasskeyServer.Features.Transfer.Sources;
using PasskeyServer.Platform.Http;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Storage.Transfer;
using PasskeyServer.TestSupport;
using static PasskeyServer.Tests.Features.Transfer.Newcomer;

namespace PasskeyServer.Tests.Features.Transfer;

/// <summary>Imports of more than one batch: rehearsed, interrupted, watched, and beside a live server.</summary>
public sealed class ImportBatchTests
{
    [Theory]
    [BothStores]
    public async Task A_dry_run_reports_what_the_import_then_does_and_changes_nothing(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        var (known, early) = (new Newcomer(server), new Newcomer(server));
        (await server.ImportAsync(server.Save(CsvHeader, known.CsvRow))).Adds(users: 1, passkeys: 1);
        var path = server.Save(
        [
            $"{CsvHeader},sign_count", $"{known.CsvRow},9", $"{early.CsvRow},1",
            .. Crowd(server, Importer.BatchRows).Select(row => $"{row},0"),
            $"{known.CsvRow},8", $"{early.CsvRow},2", $"{new Newcomer(server, early.Username).CsvRow},0",
            $"{new Newcomer(server, known.Username).CsvRow},0",
            $"{new Newcomer(server, known.Username, known.Passkey.UserHandle).CsvRow},0",
        ]);
        var before = File.ReadAllText(await server.ExportAsync());

        var rehearsal = await server.ImportAsync(path, "--dry-run");

        Assert.Equal(before, File.ReadAllText(await server.ExportAsync()));
        Assert.Equal(1, await server.Database.ReadAsync(db => db.Events.CountAsync()));
        var real = (await server.ImportAsync(path)).Adds(users: 1001, passkeys: 1002, leftOut: 2);
        Assert.Equal(2, real.Count("Counters raised"));
        Assert.Equal(real with { Output = $"{real.Output}This was a dry run: nothing was changed.{Environment.NewLine}" }, rehearsal);
    }

    [Theory]
    [BothStores]
    public async Task A_dry_run_makes_no_database(Store store)
    {
        await using var server = await TestServer.CreateAsync(store);

        (await server.ImportAsync(server.Save(CsvHeader, new Newcomer(server).CsvRow), "--dry-run")).Adds(users: 1, passkeys: 1);

        Assert.Contains("no data yet", (await server.RunAsync("export", "all.jsonl")).Error);
        Assert.False(Directory.Exists(Path.Combine(server.Folder, "data")));
    }

    [Theory]
    [BothStores]
    public async Task An_interrupted_import_is_finished_by_running_it_again(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        var last = new Newcomer(server);
        var path = server.Save([CsvHeader, .. Crowd(server, Importer.BatchRows + 4), last.CsvRow]);
        using var interrupt = new CancellationTokenSource();
        var terminal = new StringWriter();

        await Assert.ThrowsAsync<OperationCanceledException>(() => RunAsync(server, path, terminal, interrupt.Cancel, interrupt.Token));

        Assert.Matches(@"^\r\[#+\.*\] +\d+%  1000 passkeys$", terminal.ToString());
        Assert.Equal(Importer.BatchRows, (await server.ImportAsync(path)).Adds(users: 5, passkeys: 5).Count("Passkeys already here"));
        await last.SignsInAsync();
    }

    [Theory]
    [BothStores]
    public async Task A_name_that_is_registered_between_the_check_and_the_write_costs_only_its_row(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var (late, other) = (new Newcomer(server), new Newcomer(server));
        var registration = new Lazy<Person>(() => Task.Run(() => Person.RegisteredAsync(server.Api, late.Username)).Result);
        var terminal = new StringWriter();

        await RunAsync(server, server.Save(CsvHeader, other.CsvRow, late.CsvRow), terminal, () => _ = registration.Value);

        Assert.Contains("Left out, line 3: The username", terminal.ToString());
        await late.IsUnknownAsync();
        await other.SignsInAsync();
    }

    [Theory]
    [BothStores]
    public async Task A_sign_in_between_the_check_and_the_write_keeps_its_higher_counter(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var ada = new Newcomer(server);
        (await server.ImportAsync(server.Save(CsvHeader, ada.CsvRow))).Adds(users: 1, passkeys: 1);
        void SignIn() => Task.Run(() => ada.Person.LogInAsync(change: behavior => behavior with { SignCount = 90 })).Result.Is(200);

        await RunAsync(server, server.Save($"{CsvHeader},sign_count", $"{ada.CsvRow},50"), TextWriter.Null, SignIn);

        Assert.Equal(90, (await server.StoredAsync(ada)).SignCount);
    }

    /// <summary>People who share one public key, which spares making a thousand.</summary>
    internal static IEnumerable<string> Crowd(TestServer server, int count)
    {
        var key = Bytes.Encode(new Newcomer(server).Passkey.PublicKey);
        return Enumerable.Range(0, count).Select(_ => Guid.NewGuid())
            .Select(id => $"{id},{Bytes.Encode(id.ToByteArray())},{Bytes.Encode(id.ToByteArray())},{key}");
    }

    /// <param name="beforeWrite">Runs after each batch has looked at the database, and before it writes.</param>
    private static async Task RunAsync(
        TestServer server, string path, TextWriter terminal, Action beforeWrite, CancellationToken cancellation = default)
    {
        var settings = server.Services.GetRequiredService<IOptionsMonitor<ServerSettings>>().CurrentValue;
        var options = new SourceOptions("localhost", server.Clock.Now(), null, null, null);
        using var source = Formats.Open(Formats.Csv, path, options, cancellation);
        using var target = await ImportTarget.OpenAsync(server.Database);
        new Importer(target, new ImportReport(TextWriter.Null, terminal, hasTerminal: true), NewCall, Formats.Csv)
            .Run(source, cancellation);

        Call NewCall()
        {
            beforeWrite();
            return new Call(Actors.Command, server.Clock.Now(), settings);
        }
    }
}
