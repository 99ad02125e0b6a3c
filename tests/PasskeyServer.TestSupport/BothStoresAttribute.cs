using System.Reflection;
using Xunit;
using Xunit.Sdk;
using Xunit.v3;

namespace PasskeyServer.TestSupport;

/// <summary>Runs a theory on each database. The values given follow the <see cref="Store"/> as its further arguments.</summary>
[AttributeUsage(AttributeTargets.Method, AllowMultiple = true)]
public sealed class BothStoresAttribute(params object?[] values) : DataAttribute
{
    public IReadOnlyList<object?> Values => values;

    public override ValueTask<IReadOnlyCollection<ITheoryDataRow>> GetData(MethodInfo testMethod, DisposalTracker disposalTracker) =>
        new([.. Enum.GetValues<Store>().Select(store => new TheoryDataRow([store, .. values]))]);

    public override bool SupportsDiscoveryEnumeration() => true;
}
