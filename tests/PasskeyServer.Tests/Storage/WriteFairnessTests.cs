using PasskeyServer.Storage;
using PasskeyServer.Storage.Transfer;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Storage;

/// <summary>Counts the batches that pass a waiting write on SQLite. A second <see cref="Database"/> stands for another process.</summary>
public sealed class WriteFairnessTests : IAsyncLifetime
{
    private const int MaxBatches = 1000;

    // It keeps the database busy for some milliseconds, as a real batch does.
    private static readonly Sql s_batch = new("""
        WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 20000)
        UPDATE facts SET value = value + (SELECT min(i) FROM n) WHERE name = 'batches'
        """);

    private readonly Workplace _place = new();
    private Database _server = null!;
    private Database _command = null!;
    private int _batches;

    public async ValueTask InitializeAsync()
    {
        await MigratedDatabases.CopySqliteToAsync(_place.Folder);
        (_server, _command) = (Database.Create(_place.Folder, null), Database.Create(_place.Folder, null));
        await _server.CommitAsync(new Sql("INSERT INTO facts (name, value) VALUES ('batches', 0)"));
    }

    public ValueTask DisposeAsync()
    {
        _server.Dispose();
        _command.Dispose();
        _place.Dispose();
        return ValueTask.CompletedTask;
    }

    [Theory]
    [InlineData(1)]
    [InlineData(10)]
    public Task A_sign_in_passes_the_server_s_own_loops(int loops) =>
        AssertPassesAsync(step => _server.CommitAsync(step), loops, () => _server.ChangeAsync(db => db.RunAsync(s_batch)));

    [Fact]
    public Task A_sign_in_passes_a_command_s_loop() =>
        AssertPassesAsync(step => _server.CommitAsync(step), loops: 1, () => _command.ChangeAsync(db => db.RunAsync(s_batch)));

    [Fact]
    public async Task A_sign_in_passes_an_import()
    {
        using var import = await BulkConnection.OpenAsync(_command);

        await AssertPassesAsync(step => _server.CommitAsync(step), loops: 1, () => Task.Run(() =>
        {
            using var transaction = import.BeginWrite();
            import.Execute(s_batch.Text);
            transaction.Commit();
        }));
    }

    [Fact]
    public Task A_command_passes_a_server_that_signs_people_in_without_a_pause() =>
        AssertPassesAsync(step => _command.ChangeAsync(db => db.RunAsync(step)), loops: 1, () => _server.CommitAsync(s_batch));

    [Fact]
    public async Task Scrubs_that_run_together_all_succeed()
    {
        await _server.CommitAsync(new Sql("INSERT INTO facts (name, value) VALUES ('large', zeroblob(10000000))"));

        Assert.All(await Task.WhenAll(Enumerable.Range(0, 4).Select(_ => Task.Run(_server.ScrubAsync))), Assert.True);
    }

    private async Task AssertPassesAsync(Func<Sql, Task> write, int loops, Func<Task> batch)
    {
        var done = false;
        var running = Task.WhenAll(Enumerable.Range(0, loops).Select(_ => Task.Run(async () =>
        {
            while (!Volatile.Read(ref done) && Interlocked.Increment(ref _batches) < MaxBatches)
            {
                await batch();
            }
        })));

        var count = new Sql("SELECT value + 0 FROM facts WHERE name = 'batches'");
        for (var (i, before) = (0, 0L); i < 15; i++)
        {
            var last = before;
            await Eventually.TrueAsync(
                async () => (before = (await _server.ListAsync(count, row => row.Number()))[0]) > last + 3 || running.IsCompleted,
                () => "The loop stands still.");
            await write(new Sql("INSERT INTO facts SELECT 'waited ' || $1, value - $2 FROM facts WHERE name = 'batches'", i, before));
        }

        Assert.False(running.IsCompleted, "The writes waited for the whole loop.");
        Volatile.Write(ref done, true);
        await running;

        // The median, since a busy machine may hold up a thread before it has asked for the lock.
        var waits = await _server.QueryAsync("SELECT value + 0 FROM facts WHERE name LIKE 'waited %' ORDER BY 1", row => row.GetInt64(0));
        Assert.True(waits[waits.Count / 2] <= 2, $"The writes waited for these numbers of batches: {string.Join(' ', waits)}");
    }
}
