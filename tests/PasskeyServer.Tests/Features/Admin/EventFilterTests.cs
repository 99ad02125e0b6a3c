using System.Globalization;
using CsvHelper;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.Audit;
using PasskeyServer.Storage;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Features.Admin;

public class EventFilterTests
{
    private static readonly DateTime s_start = new(2099, 3, 1, 0, 0, 0, DateTimeKind.Utc);

    [Theory]
    [BothStores]
    public async Task Filters_give_what_a_plain_reading_of_the_trail_would(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        var (random, user) = (new Random(16), Guid.NewGuid());
        EventRow[] rows = [.. Enumerable.Range(0, AuditTrail.BatchSize + 50).Select(i => new EventRow
        {
            Time = s_start.AddMinutes((i * 3) + random.Next(-2, 3)),
            Type = i % 3 == 0 ? EventTypes.SignedIn : EventTypes.SignedOut,
            Outcome = i % 5 == 0 ? "no" : "success",
            Actor = "user",
            UserId = i % 2 == 0 ? user : null,
            Detail = $"{i}",
        })];
        await server.Database.InsertAsync(rows);
        (string Query, Func<EventRow, bool> Matches)[] cases =
        [
            ("", _ => true),
            ("outcome=refused&type=signed_in", e => e is { Outcome: "no", Type: EventTypes.SignedIn }),
            ($"outcome=refused&userId={user}", e => e.Outcome == "no" && e.UserId == user),
            ("outcome=success&type=signed_in", e => e is { Outcome: "success", Type: EventTypes.SignedIn }),
            ("from=2099-03-02&to=2099-03-02", e => e.Time.Day == 2),
            ("from=2099-03-01T13:00+01:00&to=2099-03-01T12:30:00.000Z", e => e.Time is { Day: 1, Hour: 12, Minute: < 30 }),
            ("from=0001-01-01&to=9999-12-31", _ => true),
            ("from=2100-01-01", _ => false),
        ];

        foreach (var (query, matches) in cases)
        {
            var expected = rows.Where(matches).OrderByDescending(row => row.Id).Select(row => row.Detail!).ToList();
            var page = (await server.Admin.GetAsync($"/v1/admin/events?{query}")).As<Page<AuditEvent>>();

            Assert.Equal(expected.Take(100), page.Items.Select(item => item.Detail));
            Assert.Equal(expected, Cells(await server.Admin.GetAsync($"/v1/admin/events.csv?{query}"), "detail"));
        }
    }

    [Theory]
    [InlineData("outcome=failed", "'outcome'")]
    [InlineData("from=yesterday", "'from'")]
    [InlineData("to=2026-02-30", "'to'")]
    [InlineData("userId=ada", "'userId'")]
    [InlineData("type=admin_grantd", "Did you mean 'admin_granted'?")]
    [InlineData("type=Signed_In", "Did you mean 'signed_in'?")]
    [InlineData("type=admin_granted,passkey_added", "unknown event type. The known ones are user_created")]
    public async Task A_wrong_filter_is_named(string query, string name)
    {
        var server = await TestServer.SharedAsync();

        Assert.Contains(name, (await server.Admin.GetAsync($"/v1/admin/events?{query}")).IsRefused(400, "invalid_request"));
        Assert.Contains(name, (await server.Admin.GetAsync($"/v1/admin/events.csv?{query}")).IsRefused(400, "invalid_request"));
    }

    [Theory]
    [InlineData("=HYPERLINK(\"a\",\"b\")", "'=HYPERLINK(\"a\",\"b\")")]
    [InlineData("+49 170", "'+49 170")]
    [InlineData("@sum(1)", "'@sum(1)")]
    [InlineData("x;-1;\"=2", "x;'-1;'\"=2")]
    [InlineData("Zoë, \"Z\" a=b", "Zoë, \"Z\" a=b")]
    public async Task A_name_stays_text_in_the_download(string name, string cell)
    {
        var server = await TestServer.SharedAsync();
        var person = new Person(server.Api, name);
        (await person.RegisterAsync()).Is(201);

        var answer = await server.Admin.GetAsync($"/v1/admin/events.csv?userId={person.Id}&type=user_created");

        Assert.Equal([cell], Cells(answer, "username"));
        Assert.StartsWith("attachment", answer.Header("Content-Disposition"));
    }

    private static List<string> Cells(Answer answer, string column)
    {
        using var csv = new CsvReader(new StringReader(answer.Is(200).Body.TrimStart('\uFEFF')), CultureInfo.InvariantCulture);
        return [.. csv.GetRecords<dynamic>().Select(row => (string)((IDictionary<string, object>)row)[column])];
    }
}
