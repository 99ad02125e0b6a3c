namespace PasskeyServer.Variables;

/// <param name="Subject">The variable, file or provider at fault.</param>
/// <param name="Message">Names the cause and the fix, and never holds a secret.</param>
internal sealed record VariableProblem(string Subject, string Message)
{
    public override string ToString() => $"{Subject}: {Message}";
}

/// <summary>Everything that is wrong with the configuration, so that it can all be fixed at once.</summary>
internal sealed class VariableException(IReadOnlyList<VariableProblem> problems) : Exception(string.Join(Environment.NewLine, problems))
{
    public VariableException(string subject, string message)
        : this([new VariableProblem(subject, message)])
    {
    }

    public IReadOnlyList<VariableProblem> Problems { get; } = problems;

    public static void ThrowIfAny(IReadOnlyList<VariableProblem> problems)
    {
        if (problems.Count > 0)
        {
            throw new VariableException(problems);
        }
    }
}
