namespace PasskeyServer.ProcessTests.Faults;

/// <summary>Tests that load the machine. They run one at a time, in a short form unless tests/soak asks for the long one.</summary>
[CollectionDefinition(nameof(Soak), DisableParallelization = true)]
public sealed class Soak
{
    internal static T Choose<T>(T shortForm, T longForm) =>
        Environment.GetEnvironmentVariable("PASSKEY_TEST_SOAK") == "1" ? longForm : shortForm;

    internal static void Report(string figures) => TestContext.Current.TestOutputHelper!.WriteLine(figures);

    internal static Task EachAsync<T>(IEnumerable<T> items, Func<T, Task> check) =>
        Parallel.ForEachAsync(items, new ParallelOptions { MaxDegreeOfParallelism = 16 }, async (item, _) => await check(item));
}
