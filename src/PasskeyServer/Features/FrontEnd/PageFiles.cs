using System.Text.Json;
using Microsoft.AspNetCore.StaticAssets;

namespace PasskeyServer.Features.FrontEnd;

/// <summary>The page's files by the names that hold their fingerprints. A browser keeps those for good, and asks for none twice.</summary>
internal sealed class PageFiles
{
    public PageFiles(EndpointDataSource routes)
    {
        var labelled =
            from file in routes.Endpoints.SelectMany(route => route.Metadata.OfType<StaticAssetDescriptor>())
            from property in file.Properties
            where property.Name == "label"
            select (Plain: property.Value, file.Route);
        Fingerprinted = labelled.DistinctBy(file => file.Plain).ToDictionary();

        // The runtime knows the fingerprints of its own files.
        var imports = Fingerprinted
            .Where(file => file.Key.Split('/') is ["js", [.., '.', 'j', 's']] or ["_framework", "dotnet.js"])
            .ToDictionary(file => $"./{file.Key}", file => $"./{file.Value}");
        ImportMap = JsonSerializer.Serialize(new { imports });
    }

    /// <summary>By their plain names.</summary>
    public IReadOnlyDictionary<string, string> Fingerprinted { get; }

    /// <summary>Leads the modules' imports of each other to the same names.</summary>
    public string ImportMap { get; }
}
