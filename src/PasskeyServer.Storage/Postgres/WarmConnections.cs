using Npgsql;

namespace PasskeyServer.Storage.Postgres;

/// <param name="Term">When it was asked of the pool.</param>
internal sealed record Loan(NpgsqlConnection Connection, long Term);

/// <summary>
/// Lends the connection that was used last. Npgsql's pool lends its own in turn, so each round trip would go to a backend that has
/// left the processor's caches. All go back to the pool when a term ends, so that its limits and lifetimes still hold.
/// </summary>
internal sealed class WarmConnections(Func<Task<NpgsqlConnection>> open, TimeProvider clock)
{
    public static readonly TimeSpan LongestTerm = TimeSpan.FromSeconds(1);

    private readonly Lock _lock = new();
    private readonly Stack<Loan> _idle = new();
    private long _term;
    private ITimer? _end;

    public async ValueTask<Loan> BorrowAsync()
    {
        long term;
        lock (_lock)
        {
            if (_idle.TryPop(out var loan))
            {
                return loan;
            }

            // Read first: a connection that had to be waited for is not kept, since others may be waiting behind it.
            term = _term;
        }

        return new Loan(await open(), term);
    }

    /// <summary>An idle connection, if there is one, for a caller who will give it to the pool.</summary>
    public NpgsqlConnection? GiveAway()
    {
        lock (_lock)
        {
            return _idle.TryPop(out var loan) ? loan.Connection : null;
        }
    }

    /// <summary>Takes back a connection that is sound and in no transaction. Any other is disposed of by its borrower.</summary>
    public void Keep(Loan loan)
    {
        lock (_lock)
        {
            if (loan.Term == _term)
            {
                _idle.Push(loan);
                _end ??= clock.CreateTimer(_ => EndTerm(), null, LongestTerm, Timeout.InfiniteTimeSpan);
                return;
            }
        }

        loan.Connection.Dispose();
    }

    /// <summary>Gives the pool the idle connections now, and each lent one when it comes back.</summary>
    public void EndTerm()
    {
        Loan[] idle;
        lock (_lock)
        {
            idle = [.. _idle];
            _idle.Clear();
            _term++;
            _end?.Dispose();
            _end = null;
        }

        Array.ForEach(idle, loan => loan.Connection.Dispose());
    }
}
