using System.Data.Common;
using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;
using SQLitePCL;

namespace PasskeyServer.Storage.Sqlite;

internal sealed class SqliteDatabase : Database
{
    public const string FileName = "passkeys.db";

    public static readonly TimeSpan BusyTimeout = TimeSpan.FromSeconds(BusySeconds);

    private const int BusySeconds = 10;

    // FULL: a commit returns only once it is on disk. secure_delete: erased personal data does not linger in free pages.
    // wal_autocheckpoint: writes stand still while the log is copied into the file. A longer log copies each busy page less often.
    private static readonly string s_pragmas =
        $"PRAGMA busy_timeout = {BusySeconds * 1000}; PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON; PRAGMA secure_delete = ON; "
        + "PRAGMA wal_autocheckpoint = 4000";

    private readonly string _connectionString;
    private readonly Lazy<DbContextOptions<SqliteDb>> _options;
    private readonly Lazy<Task> _warmUp;
    private readonly ReaderPool _readers;
    private readonly Lazy<GroupCommitter> _committer;
    private readonly LogScrubber _scrubber;

    public SqliteDatabase(string dataDir, TimeProvider? clock = null)
        : base(clock)
    {
        FilePath = Path.Combine(dataDir, FileName);
        _connectionString = new SqliteConnectionStringBuilder { DataSource = FilePath, DefaultTimeout = BusySeconds }.ConnectionString;
        _options = new(() => NewOptions<SqliteDb>().UseSqlite(_connectionString).Options);
        _warmUp = new(() => Task.Run(() => WarmUp.RunAsync(_options.Value)));
        _readers = new ReaderPool(this);
        _committer = new(() => new GroupCommitter(this));
        _scrubber = new LogScrubber(this);
        ProcessLock = new ProcessLock(FilePath);
        WriteLock = new WriteLock(ProcessLock);
    }

    public string FilePath { get; }

    public string LockPath => FilePath + ".lock";

    public ProcessLock ProcessLock { get; }

    /// <summary>Held around every transaction that writes.</summary>
    public WriteLock WriteLock { get; }

    public override string Description => $"SQLite in {FilePath}";

    public override string Remedy =>
        $"Check that data_dir has room, and that the user {Environment.UserName} may write it and every file in it.\n"
        + "If the file is damaged, restore a backup.";

    public override Type ContextType => typeof(SqliteDb);

    public override string HistoryTableCountSql => "SELECT count(*) FROM sqlite_master WHERE name = '__EFMigrationsHistory'";

    public SqliteConnection Connect()
    {
        var connection = new SqliteConnection(_connectionString);
        try
        {
            connection.Open();
            SqliteException.ThrowExceptionForRC(raw.sqlite3_exec(connection.Handle, s_pragmas), connection.Handle);
            return connection;
        }
        catch
        {
            connection.Dispose();
            throw;
        }
    }

    public override Task<DbConnection> ConnectAsync(CancellationToken cancellation = default) => Task.FromResult<DbConnection>(Connect());

    public override Task<PasskeyDb> OpenAsync()
    {
        var db = new SqliteDb(_options.Value);
        db.Database.SetDbConnection(Connect(), contextOwnsConnection: true);
        return Task.FromResult<PasskeyDb>(db);
    }

    public override async Task<WriteResult> WriteAsync(Func<PasskeyDb, Task<WriteResult>> write)
    {
        await _warmUp.Value;

        // SQLite's calls never yield, so a loop of writes would keep its thread from the requests that are queued for it.
        await Task.Yield();
        using var held = await WriteLock.AcquireAsync();
        return await base.WriteAsync(write);
    }

    public override async Task<IAsyncDisposable> LockForSetupAsync()
    {
        PrivateFiles.CreateDirectory(Path.GetDirectoryName(FilePath)!);
        var turn = await PrivateFiles.LockAsync(LockPath);
        if (!File.Exists(FilePath))
        {
            // SQLite would make the file readable by all. Its journal files take their mode from this one.
            await PrivateFiles.Open(FilePath, FileMode.CreateNew).DisposeAsync();
        }

        return turn;
    }

    public override async Task ApplyMigrationsAsync()
    {
        using var held = await WriteLock.AcquireAsync();
        await using var db = await OpenAsync();
        await db.Database.ExecuteSqlRawAsync("PRAGMA journal_mode = WAL");

        // EF Core's lock is a row, which a killed process leaves behind for the next to wait on for ever. Ours has replaced it.
        await db.Database.ExecuteSqlRawAsync("DROP TABLE IF EXISTS __EFMigrationsLock");
        await db.Database.MigrateAsync();
    }

    public override Task<bool> ScrubAsync() => _scrubber.ScrubAsync();

    public override void Dispose()
    {
        if (_committer.IsValueCreated)
        {
            _committer.Value.Dispose();
        }

        _readers.Dispose();
        _scrubber.Dispose();
        using var pooled = new SqliteConnection(_connectionString);
        SqliteConnection.ClearPool(pooled);
    }

    protected override ValueTask<List<T>> RunQueryAsync<T>(Sql query, Func<Row, T> read) => new(_readers.List(query, read));

    protected override Task<WriteResult> RunStepsAsync(IReadOnlyList<Sql> steps) => _committer.Value.CommitAsync(steps);

    protected override Task ProbeWriteAsync() => WriteProbe.RunAsync(this);
}
