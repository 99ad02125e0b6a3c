using System.CommandLine;
using PasskeyServer.Platform.Settings;

namespace PasskeyServer.Commands;

/// <summary>An option that takes a duration as the variables do.</summary>
internal static class DurationOption
{
    /// <param name="least">In seconds, as is <paramref name="most"/>.</param>
    public static Option<TimeSpan?> Create(string name, string description, int least, int most = Parse.TenYears) => new(name)
    {
        Description = description,
        HelpName = "duration",
        CustomParser = result =>
        {
            try
            {
                return Parse.Seconds(result.Tokens[0].Value, least, most);
            }
            catch (FormatException fault)
            {
                result.AddError($"{name}: {fault.Message}");
                return null;
            }
        },
    };
}
