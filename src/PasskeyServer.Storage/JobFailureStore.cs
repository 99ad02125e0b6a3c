using System.Globalization;
using Microsoft.EntityFrameworkCore;

namespace PasskeyServer.Storage;

internal enum BackgroundJob
{
    Mail,
    Sweep,
    Scrub,
}

internal sealed record JobFailure(DateTime Time, string Cause);

/// <summary>Keeps a job's last failure until the job next succeeds, so that <c>doctor</c> and every instance can report it.</summary>
/// <remarks>A note that cannot be written is dropped. The job must go on, and a failing database is reported by its own check.</remarks>
internal sealed class JobFailureStore(Database database)
{
    private readonly FactStore _facts = new(database);

    public async Task<JobFailure?> FindAsync(BackgroundJob job) =>
        (await _facts.GetAsync(NameOf(job)))?.Split(' ', 2) is [var time, var cause]
            ? new JobFailure(DateTime.Parse(time, CultureInfo.InvariantCulture, DateTimeStyles.RoundtripKind), cause)
            : null;

    /// <param name="cause">It outlives erasures, so it must name no person.</param>
    public async Task RecordAsync(BackgroundJob job, DateTime now, string cause) =>
        await _facts.SetAsync(NameOf(job), $"{now:O} {cause}").ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    public async Task ClearAsync(BackgroundJob job) =>
        await DeleteAsync(NameOf(job)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    private static string NameOf(BackgroundJob job) => $"{job}_failure".ToLowerInvariant();

    private async Task DeleteAsync(string name)
    {
        if (await _facts.GetAsync(name) is not null)
        {
            await database.ChangeAsync(db => db.Facts.Where(fact => fact.Name == name).ExecuteDeleteAsync());
        }
    }
}
