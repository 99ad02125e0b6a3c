using System.Globalization;
using PasskeyServer.Features.Transfer;
using PasskeyServer.Features.Transfer.Reading;

namespace PasskeyServer.Tests.Features.Transfer;

public sealed class SpellingTests
{
    [Theory]
    [InlineData("2025-03-25T14:30:00Z", "2025-03-25 14:30:00.000")]
    [InlineData("2025-03-25 14:30:00.123456", "2025-03-25 14:30:00.123")]
    [InlineData("2025-03-25 16:30:00+02", "2025-03-25 14:30:00.000")]
    [InlineData("2025-03-25T20:00:00+0530", "2025-03-25 14:30:00.000")]
    [InlineData("2025-03-25 14:30:00 +0000 UTC", "2025-03-25 14:30:00.000")]
    [InlineData("2025/3/4", "2025-03-04 00:00:00.000")]
    [InlineData("25/03/2025 14:30", "2025-03-25 14:30:00.000")]
    [InlineData("3/25/25, 2:30 PM", "2025-03-25 14:30:00.000")]
    [InlineData("04.03.2025", "2025-03-04 00:00:00.000")]
    [InlineData("03/03/2025", "2025-03-03 00:00:00.000")]
    [InlineData("4 March 2025", "2025-03-04 00:00:00.000")]
    [InlineData("04-Mar-2025", "2025-03-04 00:00:00.000")]
    [InlineData("Mar 4, 2025", "2025-03-04 00:00:00.000")]
    [InlineData("Tue, 25 Mar 2025 14:30:00 GMT", "2025-03-25 14:30:00.000")]
    [InlineData("1742913000", "2025-03-25 14:30:00.000")]
    [InlineData("1742913000250", "2025-03-25 14:30:00.250")]
    [InlineData("0001-01-01T00:00:00Z", null)]
    public void The_usual_dates_are_read_as_utc(string text, string? expected) =>
        Assert.Equal(expected, Cell(text).Time("cell")?.ToString("yyyy-MM-dd HH:mm:ss.fff", CultureInfo.InvariantCulture));

    [Theory]
    [InlineData("03/04/2025")]
    [InlineData("2025")]
    [InlineData("20250325")]
    [InlineData("14:30")]
    [InlineData("March 2025")]
    [InlineData("31/31/2025")]
    public void A_date_that_would_need_a_guess_is_named(string text) =>
        Assert.Contains($"cell is '{text}'", Assert.Throws<RowException>(() => Cell(text).Time("cell")).Message);

    [Theory]
    [InlineData("TRUE t Yes y 1 on WAHR", true)]
    [InlineData("False f NO n 0 off faux", false)]
    public void The_usual_truth_values_are_read(string spellings, bool expected) =>
        Assert.All(spellings.Split(' '), text => Assert.Equal(expected, Cell(text).Flag("cell")));

    [Theory]
    [InlineData("1234")]
    [InlineData("1,234")]
    [InlineData("1.234")]
    [InlineData("1\u00a0234")]
    [InlineData("1234.0")]
    [InlineData("1234,00")]
    [InlineData("1.234E+03")]
    public void A_counter_may_be_written_as_a_spreadsheet_shows_it(string text) => Assert.Equal(1234, Cell(text).Counter("cell"));

    [Theory]
    [InlineData("-1")]
    [InlineData("1.5")]
    [InlineData("1.000")]
    [InlineData("4294967296")]
    [InlineData("NaN")]
    public void Any_other_counter_is_refused(string text) => Assert.Throws<RowException>(() => Cell(text).Counter("cell"));

    [Theory]
    [InlineData("f4b89dc2-62fb-46bf-9f5f-c34f4eafe93e", "its 16 bytes or its 36 letters")]
    [InlineData("F4B89DC262FB46BF9F5FC34F4EAFE93E", "hex or base64")]
    [InlineData("not bytes!", "is not base64")]
    public void Bytes_that_could_be_read_in_two_ways_are_named(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<RowException>(() => Cell(text).Bytes("cell")).Message);

    [Fact]
    public void Bytes_come_back_from_each_of_their_spellings()
    {
        var random = new Random(8);
        for (var round = 0; round < 500; round++)
        {
            var bytes = new byte[random.Next(8, 80)];
            random.NextBytes(bytes);
            var hex = Convert.ToHexStringLower(bytes);
            string[] spellings = [Convert.ToBase64String(bytes), Contracts.Bytes.Encode(bytes), $@"\x{hex}", $"0x{hex.ToUpperInvariant()}"];
            Assert.All(spellings, text => Assert.Equal(bytes, Cell(text).Bytes("cell")));
        }
    }

    [Fact]
    public void No_text_does_worse_than_cost_its_row()
    {
        var random = new Random(8);
        string[] pieces = [" ", .. @"0 1 12 31 2025 9999 99999 - / . , : T Z + e \x = Mar {".Split(' ')];
        Action<Fields>[] readers = [f => f.Time("c"), f => f.Counter("c"), f => f.Bytes("c"), f => f.Uuid("c"), f => f.Object("c")];
        for (var round = 0; round < 2000; round++)
        {
            var cell = Cell(string.Concat(random.GetItems(pieces, random.Next(1, 9))));
            Assert.All(readers, read => Assert.True(Record.Exception(() => read(cell)) is null or RowException, cell.Text("c")));
        }
    }

    private static Fields Cell(string text) => new(_ => text);
}
