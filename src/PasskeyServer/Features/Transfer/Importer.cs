using PasskeyServer.Platform.Http;
using PasskeyServer.Platform.Terminal;
using PasskeyServer.Storage.Transfer;

namespace PasskeyServer.Features.Transfer;

/// <summary>Moves a source into the database a batch at a time, so that memory stays flat and a live server gets its turns.</summary>
internal sealed class Importer(ImportTarget target, ImportReport report, Func<Call> newCall, string format)
{
    public const int BatchRows = 1000;

    private const int BatchBytes = 2 << 20;
    private const int MaxAttempts = 10;

    public RestoreList Restore { get; init; } = new([]);

    /// <summary>Whether addresses that the source has not verified count as verified.</summary>
    public bool TrustsEmails { get; init; }

    /// <exception cref="SourceException">The file cannot be read to its end. The rows before that place are in.</exception>
    public void Run(ISource source, CancellationToken cancellation)
    {
        if (source.Access is not [])
        {
            ImportAccess(source.Access);
        }

        List<SourceRow> batch = [];
        long size = 0;
        try
        {
            foreach (var row in source.Rows())
            {
                cancellation.ThrowIfCancellationRequested();
                batch.Add(row);
                size += row.Size;
                if (batch.Count == BatchRows || size >= BatchBytes)
                {
                    Import(batch);
                    report.ShowProgress(source.Progress);
                    (batch, size) = ([], 0);
                }
            }
        }
        catch (SourceException)
        {
            Import(batch);
            throw;
        }

        Import(batch);
        foreach (var item in Restore.Unmatched)
        {
            report.Add(new Remark($"--restore {item}", "It matches nothing that is in the file and is deleted here.", IsRefusal: true));
        }
    }

    private void Import(List<SourceRow> rows)
    {
        // Checking keys is the dearest step. It runs between the transactions, which is when the server's own writers get in.
        var candidates = new Candidate[rows.Count];
        Parallel.For(0, rows.Count, index => candidates[index] = Candidate.Of(rows[index], TrustsEmails));

        var keys = ImportPlan.KeysOf([.. candidates.Select(candidate => candidate.User).OfType<CheckedUser>()]);
        Write(rows.FirstOrDefault()?.Place, () =>
        {
            var plan = new ImportPlan(target.Find(keys), Restore, newCall(), format);
            Array.ForEach(candidates, plan.Add);
            return plan;
        });
    }

    private void ImportAccess(IReadOnlyList<AccessRow> rows) => Write("the groups and apps", () =>
    {
        var plan = new AccessPlan(target.Groups(), target.Apps(), hash => target.Deleted(hash) is not [], Restore, newCall());
        rows.ToList().ForEach(plan.Add);
        return plan;
    });

    private void Write(string? place, Func<IPlan> makePlan)
    {
        for (var attempt = 0; attempt < MaxAttempts; attempt++)
        {
            var plan = makePlan();
            if (target.TryWrite(plan.Changes))
            {
                report.Add(plan);
                return;
            }
        }

        throw new StartupException(
            $"Stopped at {place}: something else keeps changing the same accounts, such as another import. Run this one again.",
            ExitCodes.Failed);
    }
}
