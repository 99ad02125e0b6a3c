using Microsoft.EntityFrameworkCore;

namespace PasskeyServer.Storage;

internal sealed class FactStore(Database database)
{
    public async Task<string?> GetAsync(string name)
    {
        await using var connection = await database.ConnectAsync();
        await using var command = connection.CreateCommand();
        command.CommandText = "SELECT value FROM facts WHERE name = @name";
        var parameter = command.CreateParameter();
        (parameter.ParameterName, parameter.Value) = ("name", name);
        command.Parameters.Add(parameter);
        return (string?)await command.ExecuteScalarAsync();
    }

    public Task SetAsync(string name, string value) => database.ChangeAsync(db => db.Database.ExecuteSqlAsync(
        $"INSERT INTO facts (name, value) VALUES ({name}, {value}) ON CONFLICT (name) DO UPDATE SET value = excluded.value"));
}
