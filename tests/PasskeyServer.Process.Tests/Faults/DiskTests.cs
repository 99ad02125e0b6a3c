using PasskeyServer.Contracts;
using PasskeyServer.TestSupport;

namespace PasskeyServer.ProcessTests.Faults;

[Collection(nameof(Soak))]
public sealed class DiskTests
{
    [Fact]
    public async Task A_disk_that_fills_under_load_gets_503s_and_a_plain_log_line_and_work_resumes_once_there_is_room()
    {
        await using var disk = await SmallDisk.MountAsync();
        await disk.Server.StartAsync();
        var ledger = new Ledger(disk.Server.Api());

        await ledger.LoadAsync(answers: 5, () => disk.FillAsync());

        await disk.Server.LogsAsync("disk is full");
        (await disk.Server.Api().GetAsync("/health/ready")).IsRefused(503, "unavailable");
        Assert.Equal(1, (await disk.Server.RunAsync("doctor")).ExitCode);
        await disk.FreeAsync();
        (await disk.Server.Api().GetAsync("/health/ready")).Is(200);
        await ledger.SettleAsync();
        Assert.Equal(0, ledger.CommittedUnanswered);
        Assert.Equal(0, await disk.Server.StopAsync());
        Assert.Equal("ok", await disk.IntegrityAsync());
    }

    [Theory]
    [BothStores]
    public async Task A_full_disk_fails_readiness_and_is_a_finding_until_there_is_room(Store store)
    {
        await using var disk = await SmallDisk.MountAsync(store == Store.Postgres ? "64m" : "4m");
        await using var beside = store == Store.Postgres ? Servers.On(await disk.StartPostgresAsync()) : null;
        var server = beside ?? disk.Server;
        server.Variables["admin_api_key"] = TestServer.AdminKey;
        await server.StartAsync();
        await Person.RegisteredAsync(server.Api());
        var admin = server.Api().WithBearer(TestServer.AdminKey);

        await disk.FillAsync();

        (await server.Api().GetAsync("/health/ready")).IsUnavailable();
        Assert.Matches("fail +database .*(disk is full|No space left)", (await server.RunAsync("doctor")).Output);
        var finding = Assert.Single((await admin.GetAsync("/v1/admin/findings")).As<Page<AdminFinding>>().Items);
        Assert.Matches("fail database .*(disk is full|No space left)", $"{finding.Level} {finding.Topic} {finding.Message}");
        await disk.FreeAsync();
        (await server.Api().GetAsync("/health/ready")).Is(200);
        Assert.Empty((await admin.GetAsync("/v1/admin/findings")).As<Page<AdminFinding>>().Items);
    }

    [Theory]
    [InlineData("backup")]
    [InlineData("export")]
    public async Task A_destination_that_is_full_or_read_only_is_named_and_nothing_is_left_there(string command)
    {
        await using var disk = await SmallDisk.MountAsync();
        disk.Server.Variables["data_dir"] = Path.Combine(disk.Server.Folder, "data");
        (await disk.Server.RunAsync("users", "invite", "ada")).EnsureSuccess();
        var destination = $"{disk.Folder}/copy";

        foreach (var spoil in (Func<Task>[])[() => disk.FillAsync(), () => disk.RemountAsync("ro")])
        {
            await spoil();
            var result = await disk.Server.RunAsync(command, destination);

            Assert.Equal(1, result.ExitCode);
            Assert.StartsWith($"{destination} cannot be written", result.Error, StringComparison.Ordinal);
            Assert.DoesNotContain("data_dir", result.Error, StringComparison.Ordinal);
            Assert.Equal("filler", (await disk.RunAsync("ls")).Trim());
        }
    }

    [Fact]
    public async Task A_first_start_on_a_full_disk_says_so_and_is_finished_once_there_is_room()
    {
        foreach (var kilobytes in Soak.Choose([0, 80], Enumerable.Range(0, 9).Select(step => step * 12)))
        {
            await using var disk = await SmallDisk.MountAsync();
            await disk.FillAsync(kilobytes);

            IsPlainFailure(await disk.Server.RunAsync("serve"), "(?i)disk is full|no space left|disk I/O error");

            await disk.FreeAsync();
            await disk.Server.StartAsync();
            await Person.RegisteredAsync(disk.Server.Api());
        }
    }

    [Fact]
    public async Task A_read_only_data_folder_is_named_at_start_and_loses_nothing()
    {
        await using var disk = await SmallDisk.MountAsync();
        await disk.Server.StartAsync();
        var person = await Person.RegisteredAsync(disk.Server.Api());
        await disk.Server.KillAsync();
        await disk.RemountAsync("ro");

        IsPlainFailure(await disk.Server.RunAsync("serve"), $"(?i)read-only.*{disk.Folder}");

        await disk.RemountAsync("rw");
        await disk.Server.StartAsync();
        (await person.LogInAsync()).Is(200);
    }

    private static void IsPlainFailure(ProcessResult result, string cause)
    {
        Assert.True(result.ExitCode == 1, $"Status {result.ExitCode}: {result.Error}");
        Assert.Matches(cause, result.Error);
        Assert.Contains("data_dir", result.Error, StringComparison.Ordinal);
        Assert.DoesNotContain("   at ", result.Output + result.Error, StringComparison.Ordinal);
    }
}
