using CsCheck;

namespace PasskeyServer.Variables.Tests;

internal static class Seeded
{
    /// <summary>The same cases on every run. CsCheck's own seed fixes only the first.</summary>
    public static void Check<T>(Gen<T> cases, Action<T> property)
    {
        var random = new PCG(1, 2026);
        for (var i = 0; i < 1_000; i++)
        {
            property(cases.Generate(random, null, out _));
        }
    }
}
