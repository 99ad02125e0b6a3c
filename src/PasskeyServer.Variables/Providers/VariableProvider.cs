using Microsoft.Extensions.Configuration;

namespace PasskeyServer.Variables.Providers;

/// <summary>A configuration provider whose keys are the names of declared variables.</summary>
internal abstract class VariableProvider : ConfigurationProvider
{
    /// <summary>What the last read found worth saying, which stops nothing.</summary>
    public List<VariableProblem> Notices { get; } = [];

    /// <summary>Reads afresh, and says what is wrong.</summary>
    /// <param name="wanted">The variables that no higher provider has. One that pays for each read may skip the rest.</param>
    public IReadOnlyList<VariableProblem> Load(Manifest manifest, IReadOnlyList<string> wanted)
    {
        Data.Clear();
        Notices.Clear();
        try
        {
            Read(manifest, wanted);
            return [];
        }
        catch (VariableException fault)
        {
            return fault.Problems;
        }
    }

    /// <summary>Where an operator finds this variable's value, to change it.</summary>
    public abstract string SourceOf(string name);

    /// <summary>Whether this variable's value comes from a file whose code page had to be guessed.</summary>
    public virtual bool IsGuessed(string name) => false;

    /// <summary>Sets the values that it finds, and throws <see cref="VariableException"/> for whatever it cannot use.</summary>
    protected abstract void Read(Manifest manifest, IReadOnlyList<string> wanted);
}
