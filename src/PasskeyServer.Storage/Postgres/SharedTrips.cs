using System.Data;
using Npgsql;

namespace PasskeyServer.Storage.Postgres;

/// <summary>
/// Lets requests that arrive together share a round trip, which costs both ends more than its statements do. If one of them is
/// refused or at fault, each makes a trip of its own, so none is given another's answer.
/// </summary>
internal sealed class SharedTrips<T>
{
    private readonly PostgresConnections _connections;
    private readonly Func<NpgsqlConnection, T[], Task<WriteResult>> _run;
    private readonly Gatherer<Waiting> _gatherer;

    /// <param name="run">Does the work of all or of none.</param>
    public SharedTrips(PostgresConnections connections, TimeSpan patience, Func<NpgsqlConnection, T[], Task<WriteResult>> run) =>
        (_connections, _run, _gatherer) = (connections, run, new(patience, SendAsync));

    public Task<WriteResult> JoinAsync(T work)
    {
        var waiting = new Waiting(work);
        _gatherer.Add(waiting);
        return waiting.Task;
    }

    private async Task SendAsync(Waiting[] group)
    {
        try
        {
            if (await TryRunAsync(Array.ConvertAll(group, waiting => waiting.Work)) is { } result)
            {
                Array.ForEach(group, waiting => waiting.SetResult(result));
                return;
            }
        }
        catch (Exception fault)
        {
            Array.ForEach(group, waiting => waiting.SetException(fault));
            return;
        }

        await Task.WhenAll(group.Select(waiting => SendAsync([waiting])));
    }

    /// <summary>None if nothing was done, and it is not known whose fault that is.</summary>
    private async Task<WriteResult?> TryRunAsync(T[] work)
    {
        var loan = await _connections.Warm.BorrowAsync();
        WriteResult? result = null;
        try
        {
            result = await RunAsync(loan.Connection, work);
            return result == WriteResult.Done || work.Length == 1 ? result : null;
        }
        catch (Exception fault) when (work.Length > 1 && SurelyDidNothing(loan.Connection, fault))
        {
            return null;
        }
        finally
        {
            if (result == WriteResult.Done && loan.Connection.State == ConnectionState.Open)
            {
                _connections.Warm.Keep(loan);
            }
            else
            {
                await loan.Connection.DisposeAsync();
            }
        }
    }

    private async Task<WriteResult> RunAsync(NpgsqlConnection connection, T[] work)
    {
        try
        {
            return await _run(connection, work);
        }
        catch (Exception) when (connection.State == ConnectionState.Open)
        {
            // After a fault, Npgsql can hold a statement for prepared that is not, or for one that gives no rows.
            connection.UnprepareAll();
            throw;
        }
    }

    // A connection that broke may have committed first, unless it broke on a value that could not be sent.
    private static bool SurelyDidNothing(NpgsqlConnection connection, Exception fault) =>
        connection.State == ConnectionState.Open || fault is ArgumentException;

    private sealed class Waiting(T work) : TaskCompletionSource<WriteResult>(TaskCreationOptions.RunContinuationsAsynchronously)
    {
        public T Work => work;
    }
}
