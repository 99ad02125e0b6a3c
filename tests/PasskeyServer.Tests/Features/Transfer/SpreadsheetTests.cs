using System.Globalization;
using PasskeyServer.TestSupport;
using static PasskeyServer.Tests.Features.Transfer.Newcomer;

namespace PasskeyServer.Tests.Features.Transfer;

/// <summary>What a spreadsheet does to the values that pass through it.</summary>
public sealed class SpreadsheetTests
{
    [Theory]
    [InlineData("1001.0")]
    [InlineData("1001,00")]
    [InlineData("1,001")]
    [InlineData("1 001.00")]
    [InlineData("1.23457E+17")]
    [InlineData("1E+05")]
    public async Task An_id_that_was_saved_as_a_number_is_named(string id)
    {
        var server = await TestServer.SharedAsync();
        var (ada, numbered) = (new Newcomer(server), new Newcomer(server));
        var path = server.Save(
            $"{CsvHeader},external_id", $"{ada.CsvRow},\"{id}\"", $"{numbered.CsvRow.Replace(numbered.Username, $"\"{id}\"")},");

        (await server.ImportAsync(path)).Adds(users: 0, passkeys: 0, leftOut: 2)
            .Says($"line 2: external_id is '{id}'", $"line 3: username is '{id}'", "spreadsheet");
    }

    [Theory]
    [InlineData("001001")]
    [InlineData("12e45")]
    [InlineData("10.2")]
    [InlineData("1.2.0")]
    public async Task Any_other_id_is_stored_as_it_is(string id)
    {
        var server = await TestServer.SharedAsync();
        var ada = new Newcomer(server);

        (await server.ImportAsync(server.Save($"{CsvHeader},external_id", $"{ada.CsvRow},{id}"))).Adds(users: 1, passkeys: 1);

        Assert.Equal(id, (await ada.SignsInAsync()).User.ExternalId);
    }

    [Theory]
    [InlineData("02/11/2025", "25/03/2025,", "2025-11-02")]
    [InlineData("02/11/2025 09:30", ",3/25/25 2:30 PM", "2025-02-11 09:30")]
    [InlineData("02.11.2025", "03.25.2025,", "2025-02-11")]
    [InlineData("02.11.2025", "03/25/2025,", "2025-11-02")]
    [InlineData("45963", ",", "2025-11-02")]
    [InlineData("\"45963,604166667\"", ",", "2025-11-02 14:30")]
    public async Task Later_rows_settle_the_order_of_a_date_and_a_serial_is_read(string date, string laterDates, string expected)
    {
        var server = await TestServer.SharedAsync();
        var (ada, bob) = (new Newcomer(server), new Newcomer(server));
        var path = server.Save($"{CsvHeader},created_at,last_used_at", $"{ada.CsvRow},{date},", $"{bob.CsvRow},{laterDates}");

        (await server.ImportAsync(path)).Adds(users: 2, passkeys: 2);

        Assert.Equal(DateTime.Parse(expected, CultureInfo.InvariantCulture), (await server.StoredAsync(ada)).CreatedAt);
    }

    [Fact]
    public async Task Rows_that_disagree_settle_nothing()
    {
        var server = await TestServer.SharedAsync();
        string[] dates = ["02/11/2025", "25/03/2025", "03/25/2025"];
        var path = server.Save([$"{CsvHeader},created_at", .. dates.Select(date => $"{new Newcomer(server).CsvRow},{date}")]);

        (await server.ImportAsync(path)).Adds(users: 2, passkeys: 2, leftOut: 1).Says("line 2: created_at", "--date-order");
    }
}
