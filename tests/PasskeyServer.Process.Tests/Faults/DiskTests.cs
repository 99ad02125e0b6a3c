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
