using System.CommandLine;
using System.CommandLine.Parsing;
using System.Text.Json;

namespace PasskeyServer.Commands;

/// <summary>Further claims, as a JSON object on the command line.</summary>
internal sealed class ClaimsOption : Option<Dictionary<string, JsonElement>?>
{
    public ClaimsOption()
        : base("--claims")
    {
        Description = "Further claims for apps, in place of the present ones. '{}' removes them.";
        HelpName = "json";
        Arity = ArgumentArity.ExactlyOne;
        CustomParser = Parse;
    }

    private static Dictionary<string, JsonElement>? Parse(ArgumentResult result)
    {
        try
        {
            return JsonSerializer.Deserialize<Dictionary<string, JsonElement>>(result.Tokens[0].Value) ?? throw new JsonException();
        }
        catch (Exception fault) when (fault is JsonException or ArgumentException)
        {
            result.AddError("""--claims takes a JSON object. Quote it for the shell, as in: --claims '{"quota": "10 GB"}'""");
            return null;
        }
    }
}
