namespace PasskeyServer.Benchmark.Driver;

internal enum Progress
{
    Waiting,
    Succeeded,
    Failed,
}

/// <summary>The requests that one user sends in a row, and what each answer must hold. It is the same for every subject.</summary>
internal abstract class Flow
{
    public abstract void Begin(Connection connection, Member account);

    /// <summary>Checks the answer that has come, and sends the next request if there is one.</summary>
    /// <param name="answers">How many have come, this one included.</param>
    public abstract Progress Continue(Connection connection, Member account, int answers);

    protected static Progress SucceededIf(bool right) => right ? Progress.Succeeded : Progress.Failed;
}
