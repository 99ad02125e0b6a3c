using System.Diagnostics;
using PasskeyServer.TestSupport;

namespace PasskeyServer.ProcessTests.Faults;

/// <summary>A server whose data folder is a small file system, mounted where only this test's processes see it.</summary>
internal sealed class SmallDisk : IAsyncDisposable
{
    private readonly string _folder = Directory.CreateTempSubdirectory("passkey-disk-").FullName;
    private readonly Process _keeper;
    private bool _hasPostgres;

    // The mount lasts as long as this process, which ends when its input closes.
    private SmallDisk(string size) => _keeper = Process.Start(new ProcessStartInfo(
        "unshare",
        ["--map-root-user", "--mount", "sh", "-c", $"mount -t tmpfs -o size={size} tmpfs \"$0\" && echo mounted && exec cat", _folder])
    {
        RedirectStandardInput = true,
        RedirectStandardOutput = true,
    })!;

    public ServerProcess Server { get; private set; } = null!;

    public string Folder => _folder;

    // PostgreSQL refuses to run as root, so it gets another name for the same user.
    private static string Postgres => $"unshare --map-user=1 --map-group=1 {PostgresCluster.Binaries}";

    private string[] Enter => ["nsenter", "--target", $"{_keeper.Id}", "--user", "--mount", "--preserve-credentials"];

    public static async Task<SmallDisk> MountAsync(string size = "4m")
    {
        const string Reason = "A small disk needs Linux, util-linux, and leave to make a user namespace.";
        Assert.SkipWhen(Machine.FindProgram("unshare") is null || Machine.FindProgram("nsenter") is null, Reason);
        Assert.SkipUnless((await Machine.RunAsync("unshare", "--map-root-user", "--mount", "true")).ExitCode == 0, Reason);

        var disk = new SmallDisk(size);
        Assert.Equal("mounted", await disk._keeper.StandardOutput.ReadLineAsync());
        disk.Server = Servers.On(databaseUrl: null, await Servers.UnderAsync(disk.Enter));
        disk.Server.Variables["data_dir"] = disk._folder;
        return disk;
    }

    public Task FillAsync(int leaveKilobytes = 0) =>
        RunAsync($"head -c {leaveKilobytes}k /dev/zero >room; cat /dev/zero >>filler; rm room");

    public Task FreeAsync() => RunAsync("rm filler");

    public Task RemountAsync(string mode) => RunAsync($"mount -o remount,bind,{mode} \"$0\"");

    /// <summary>Starts a PostgreSQL whose tables are on this disk, and gives its URL. Its write-ahead log lies elsewhere.</summary>
    public async Task<string> StartPostgresAsync()
    {
        if (PostgresCluster.Binaries is null)
        {
            Machine.Lacks("PostgreSQL's binaries (initdb, pg_ctl) are not installed. tests/run installs them.");
        }

        var (port, password, room) = (Machine.FreePort(), Guid.NewGuid().ToString("N"), Server.Folder);
        await File.WriteAllTextAsync($"{room}/password", password);
        await RunAsync(
            $"{Postgres}/initdb -D pg --waldir={room}/wal -U postgres -A scram-sha-256 --pwfile={room}/password -E UTF8 --no-locale");
        _hasPostgres = true;
        await RunAsync($"{Postgres}/pg_ctl start --wait -D pg -l {room}/log -o \"-p {port} -h 127.0.0.1 -k '' -c fsync=off\"");
        return $"postgres://postgres:{password}@127.0.0.1:{port}/postgres{Servers.Patient}";
    }

    /// <summary>What SQLite says of a copy of the files. The server must be stopped.</summary>
    public async Task<string?> IntegrityAsync()
    {
        await RunAsync($"cp -r . '{Server.Folder}/data'");
        using var copy = Server.OpenDatabase();
        return await copy.ValueAsync("PRAGMA integrity_check");
    }

    public async ValueTask DisposeAsync()
    {
        await (_hasPostgres ? RunAsync($"{Postgres}/pg_ctl stop --wait -D pg -m immediate || true") : Task.CompletedTask);
        await Server.DisposeAsync();
        _keeper.StandardInput.Close();
        await _keeper.WaitForExitAsync();
        _keeper.Dispose();
        Directory.Delete(_folder);
    }

    /// <summary>Runs a script in the folder, and gives its output.</summary>
    public async Task<string> RunAsync(string script) =>
        (await Machine.RunAsync(Enter[0], [.. Enter[1..], "sh", "-c", $"cd \"$0\" || exit; {script}", _folder])).EnsureSuccess().Output;
}
