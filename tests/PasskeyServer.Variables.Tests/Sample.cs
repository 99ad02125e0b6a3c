using System.Text;
using PasskeyServer.Variables.Providers;

namespace PasskeyServer.Variables.Tests;

/// <summary>A small application's manifest, and ways to read it.</summary>
internal static class Sample
{
    public static Manifest Manifest { get; } = Parse("""
        {
          "variables": {
            "domain": { "default": "localhost" },
            "site_url": { "default": "https://{{ domain }}/" },
            "greeting": { "default": "Hello", "live": true },
            "db_password": { "default": "", "secret": true }
          },
          "components": {
            "web": { "url": "{{site_url}}", "banner": "{{ greeting }}, {{ domain }}!", "mode": "static" },
            "store": { "password": "{{ db_password }}" }
          }
        }
        """);

    public static Manifest Parse(string json) => Manifest.Parse(new MemoryStream(Encoding.UTF8.GetBytes(json)));

    public static EnvironmentProvider Environment(params (string Key, string Value)[] entries) =>
        new(entries.Select(entry => KeyValuePair.Create(entry.Key, entry.Value)));

    public static VariableSet Read(params VariableProvider[] providers) => VariableSet.Read(Manifest, providers);

    public static VariableSet Read(params (string Key, string Value)[] environment) => Read(Environment(environment));
}
