namespace PasskeyServer.Benchmark.Reports;

/// <summary>One figure as the rounds gave it.</summary>
internal sealed class Spread(IEnumerable<double> rounds)
{
    private readonly double[] _sorted = [.. rounds.Order()];

    public double Median => (_sorted[(_sorted.Length - 1) / 2] + _sorted[_sorted.Length / 2]) / 2;

    /// <param name="format">Of each number, such as <c>N0</c>.</param>
    public string Range(string format) => $"{_sorted[0].ToString(format, null)} to {_sorted[^1].ToString(format, null)}";
}
