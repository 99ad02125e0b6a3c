using PasskeyServer.Platform.Terminal;
using Serilog.Core;
using Serilog.Events;

namespace PasskeyServer.Hosting.Realms;

/// <summary>Marks a line of the log with its realm, and so every command that its values name.</summary>
internal sealed class RealmLog(string realm) : ILogEventEnricher
{
    public const string Property = "Realm";

    private readonly LogEventProperty _name = new(Property, new ScalarValue(realm));

    public static Serilog.ILogger For(string realm, Serilog.ILogger log) => log.ForContext(new RealmLog(realm));

    public void Enrich(LogEvent logEvent, ILogEventPropertyFactory propertyFactory)
    {
        foreach (var (name, value) in logEvent.Properties.ToList())
        {
            if (value is ScalarValue { Value: string text })
            {
                logEvent.AddOrUpdateProperty(new(name, new ScalarValue(CommandHints.InRealm(text, realm))));
            }
        }

        logEvent.AddOrUpdateProperty(_name);
    }
}
