using PasskeyServer.Storage;

namespace PasskeyServer.Features.Checkup;

internal static class DatabaseChecks
{
    /// <summary>Nothing if the database would take a write.</summary>
    public static async Task<Finding[]> WritableAsync(Database database)
    {
        try
        {
            await database.PingAsync();
            return [];
        }
        catch (Exception fault) when (Database.FaultBehind(fault) is { } cause)
        {
            return [Unusable(database, cause)];
        }
    }

    public static Finding Unusable(Database database, Exception cause) =>
        Finding.Fail($"{database.Description} cannot be used: {cause.Message.ReplaceLineEndings(" ")}", database.Remedy);
}
