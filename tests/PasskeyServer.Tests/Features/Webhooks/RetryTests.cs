using Microsoft.AspNetCore.Http;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.Deliveries;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Features.Webhooks;

public class RetryTests
{
    [Theory]
    [BothStores]
    public async Task A_refused_event_holds_back_only_its_own_user_and_keeps_its_id(Store store)
    {
        await using var hooked = await Hooked.StartAsync(store);
        List<Posted> tries = [];
        hooked.Receiver.Answers(posted =>
        {
            tries.Add(posted);
            return posted.Detail == "a2" ? 422 : 200;
        });
        await hooked.RecordAsync("a1", "a2", "b1", "a3", "b2");

        Assert.Equal("a1 a2 b1 b2", await hooked.DeliverAsync());
        Assert.Equal("", await hooked.DeliverAsync(4));
        Assert.Equal("a2", await hooked.DeliverAsync(1));
        await hooked.RecordAsync("a4", "b3");
        Assert.Equal("b3", await hooked.DeliverAsync(9));
        Assert.Equal("a2", await hooked.DeliverAsync(1));

        var status = await hooked.StatusAsync();
        Assert.Equal((3, "The receiver answered 422.", 422), (status.Backlog, status.LastFailure!.Cause, status.LastFailure.Status));
        Assert.Equal(status.LastFailure.Time.AddSeconds(20), status.NextTryAt);
        Assert.Single(tries.Where(posted => posted.Detail == "a2").DistinctBy(posted => posted.Id));

        hooked.Receiver.Answers(_ => 200);
        await hooked.RecordAsync("a5");
        (await hooked.Server.Admin.PostAsync($"{hooked.Hook.Path()}/retry")).Is(200);
        Assert.Equal("a2 a3 a4 a5", await hooked.DeliverAsync());
        Assert.True(await hooked.StatusAsync() is { Backlog: 0, NextTryAt: null, GivenUp: 0 });
    }

    [Theory]
    [InlineData(400, 0)]
    [InlineData(403, 0)]
    [InlineData(404, 0)]
    [InlineData(409, 0)]
    [InlineData(500, 0)]
    [InlineData(429, 30)]
    [InlineData(502, 30)]
    [InlineData(503, 30)]
    [InlineData(504, 30)]
    public async Task Six_refused_events_hold_another_user_s_for_seconds_at_most(int status, int seconds)
    {
        await using var hooked = await Hooked.StartAsync();
        hooked.Receiver.Answers(posted => posted.Detail == "x" ? status : 200);
        await RecordOfStrangersAsync(hooked, 6);
        await hooked.RecordAsync("b1");

        var posted = await hooked.DeliverAsync();
        for (var waited = 0; waited < seconds; waited += 5)
        {
            posted += await hooked.DeliverAsync(5);
        }

        Assert.Contains("b1", posted);
    }

    [Theory]
    [InlineData(429)]
    [InlineData(503)]
    public async Task A_receiver_that_can_take_nothing_is_tried_ever_more_rarely_and_loses_nothing(int status)
    {
        await using var hooked = await Hooked.StartAsync();
        hooked.Receiver.Answers(_ => status);
        await hooked.RecordAsync("a1", "b1", "a2");

        Assert.Equal("a1", await hooked.DeliverAsync());
        Assert.Equal("", await hooked.DeliverAsync(4));
        List<string> tries = [];
        for (var seconds = 0; seconds < 600; seconds += 5)
        {
            tries.AddRange((await hooked.DeliverAsync(5)).Split(' ', StringSplitOptions.RemoveEmptyEntries));
        }

        Assert.InRange(tries.Count, 2, 14);
        hooked.Receiver.Answers(_ => 200);
        Assert.Equal("a1 a2 b1", string.Join(' ', (await hooked.DeliverAsync(3600)).Split(' ').Order()));
    }

    [Fact]
    public async Task A_new_event_does_not_wait_for_all_the_retries_that_are_due()
    {
        await using var hooked = await Hooked.StartAsync();
        hooked.Receiver.Answers(posted => posted.Detail == "x" ? 404 : 200);
        await RecordOfStrangersAsync(hooked, 4);
        Assert.Equal("x x x x", await hooked.DeliverAsync());

        await hooked.RecordAsync("b1");

        Assert.Equal("x b1 x x x", await hooked.DeliverAsync(5));
    }

    [Fact]
    public async Task A_receiver_that_refuses_everything_for_days_loses_nothing()
    {
        await using var hooked = await Hooked.StartAsync();
        hooked.Receiver.Answers(_ => 401);
        await hooked.RecordAsync("a1", "b1", "a2");
        for (var hours = 0; hours < Backoff.MaxTries + 2; hours++)
        {
            await hooked.DeliverAsync(3600);
        }

        hooked.Receiver.Answers(_ => 200);

        Assert.Equal("a1 b1 a2", await hooked.DeliverAsync(3600));
    }

    [Theory]
    [BothStores]
    public async Task A_retry_that_is_asked_for_in_the_middle_of_a_turn_keeps_a_user_s_events_in_order(Store store)
    {
        await using var hooked = await Hooked.StartAsync(store);
        hooked.Receiver.Answers(_ => 500);
        await hooked.RecordAsync("a1");
        Assert.Equal("a1a1", await hooked.DeliverAsync() + await hooked.DeliverAsync(5));
        hooked.Receiver.Answer = async (posted, _) =>
            posted.Detail == "b1" ? (await hooked.Server.Admin.PostAsync($"{hooked.Hook.Path()}/retry")).Status : 200;

        await hooked.RecordAsync("a2", "b1", "a3");

        Assert.Equal("b1 a1 a2 a3", await hooked.DeliverAsync());
    }

    [Fact]
    public async Task An_event_that_is_always_answered_with_a_long_Retry_After_does_not_block_the_rest()
    {
        await using var hooked = await Hooked.StartAsync();
        hooked.Receiver.Answer = (posted, response) =>
        {
            response.Headers.RetryAfter = "3600";
            return Task.FromResult(posted.Detail == "a1" ? 503 : 200);
        };
        await hooked.RecordAsync("a1", "b1");

        foreach (var expected in new[] { "a1", "a1", "b1", "a1" })
        {
            Assert.Equal(expected, await hooked.DeliverAsync(3600));
        }
    }

    [Theory]
    [InlineData(500, false, true)]
    [InlineData(503, true, true)]
    [InlineData(503, false, false)]
    public async Task An_event_is_given_up_after_days_unless_the_whole_receiver_seems_down(int status, bool othersPass, bool givenUp)
    {
        await using var hooked = await Hooked.StartAsync();
        hooked.Receiver.Answers(posted => posted.Detail == "a1" ? status : 200);
        await hooked.RecordAsync("a1", "a2");
        var posted = "";
        for (var hours = 0; hours < Backoff.MaxTries + 2; hours++)
        {
            posted += await hooked.DeliverAsync(3600);
            if (othersPass)
            {
                await hooked.RecordAsync("b");
                await hooked.DeliverAsync(1);
            }

            Assert.True(hours > 72 || !posted.Contains("a2"));
        }

        var hook = await hooked.StatusAsync();
        Assert.Equal(givenUp ? (true, 1, 0) : (false, 0, 2), (posted.Contains("a2"), hook.GivenUp, hook.Backlog));
        Assert.Equal(givenUp, hooked.Server.Log.Contains("gave up event"));
    }

    [Fact]
    public async Task A_receiver_that_is_down_for_days_loses_nothing()
    {
        await using var hooked = await Hooked.StartAsync();
        await using var down = new Receiver();
        await hooked.RecordAsync("a1", "b1", "a2");
        await hooked.ChangeAsync(new(Url: down.Url + "?token=hush", Types: [EventTypes.UserUpdated]));
        for (var hours = 0; hours < Backoff.MaxTries + 2; hours++)
        {
            await hooked.DeliverAsync(3600);
        }

        var status = await hooked.StatusAsync();
        Assert.Contains("No connection could be made", status.LastFailure!.Cause);
        Assert.Equal((3, status.LastFailure.Time.AddMinutes(5)), (status.Backlog, status.NextTryAt));
        Assert.DoesNotContain("hush", hooked.Server.Log);

        await down.StartAsync();
        await hooked.DeliverAsync(300);
        Assert.Equal(["a1", "b1", "a2"], down.Take().Select(posted => posted.Detail));
    }

    [Fact]
    public async Task Retry_After_holds_the_whole_receiver_as_seconds_or_as_a_date_for_at_most_a_day()
    {
        await using var hooked = await Hooked.StartAsync();
        var asks = new Queue<Func<string>>([() => "900", () => $"{hooked.Server.Clock.GetUtcNow().AddHours(2):R}", () => "99999999"]);
        hooked.Receiver.Answer = (_, response) =>
        {
            response.Headers.RetryAfter = asks.TryDequeue(out var ask) ? ask() : null;
            return Task.FromResult(ask is null ? 200 : 429);
        };
        await hooked.RecordAsync("a1", "b1");

        Assert.Equal("a1", await hooked.DeliverAsync());
        foreach (var (seconds, then) in new[] { (900, "a1"), (7200, "b1"), (86400, "a1 b1") })
        {
            Assert.Equal("", await hooked.DeliverAsync(seconds - 2));
            Assert.Equal(then, await hooked.DeliverAsync(2));
        }
    }

    [Fact]
    public async Task A_receiver_that_never_answers_delays_no_sign_in_and_no_other_receiver()
    {
        await using var hooked = await Hooked.StartAsync();
        var server = hooked.Server;
        await using var other = await Receiver.StartedAsync();
        await other.SubscribeAsync(server.Admin, EventTypes.SignedIn);
        hooked.Receiver.Answer = async (_, response) =>
        {
            await Task.Delay(Timeout.Infinite, response.HttpContext.RequestAborted);
            return 200;
        };
        var stuck = await server.BeginDeliveringAsync();
        await Eventually.TrueAsync(() => Task.FromResult(!hooked.Receiver.All.IsEmpty), () => server.Log);

        (await (await Person.RegisteredAsync(server.Api)).LogInAsync()).Is(200);
        await Eventually.TrueAsync(async () => await server.BeginDeliveringAsync() is not null && !other.All.IsEmpty, () => server.Log);
        Assert.False(stuck.IsCompleted);

        server.Clock.Advance(Courier.Patience);
        await stuck;
        Assert.Contains("no answer within 15 seconds", (await hooked.StatusAsync()).LastFailure!.Cause);
    }

    [Fact]
    public async Task A_redirect_is_not_followed_and_an_endless_answer_is_not_read()
    {
        await using var hooked = await Hooked.StartAsync();
        await using var elsewhere = await Receiver.StartedAsync();
        async Task<WebhookTest> TestAsync(int status, Func<HttpResponse, Task> answer)
        {
            hooked.Receiver.Answer = async (_, response) =>
            {
                await answer(response);
                return status;
            };
            return (await hooked.Server.Admin.PostAsync($"{hooked.Hook.Path()}/test")).As<WebhookTest>();
        }

        var redirected = await TestAsync(307, response => Task.FromResult(response.Headers.Location = elsewhere.Url));
        var wordy = await TestAsync(200, response => Task.FromResult(response.Headers["X-Long"] = new string('x', 20_000)));
        var endless = await TestAsync(200, async response =>
        {
            while (true)
            {
                await response.Body.WriteAsync(new byte[4096], response.HttpContext.RequestAborted);
            }
        });

        Assert.Equal(new(false, 307, "The receiver answered 307. Redirects are not followed: give the final URL."), redirected);
        Assert.Empty(elsewhere.All);
        Assert.Equal(new(false, null, "The answer's headers are over 16 KB."), wordy);
        Assert.Equal(new(true, 200), endless);
    }

    [Fact]
    public async Task A_pause_counts_at_once_as_does_a_410_and_nothing_is_lost()
    {
        await using var hooked = await Hooked.StartAsync(Store.Sqlite, EventTypes.UserUpdated);
        hooked.Receiver.Answer = async (posted, _) =>
        {
            await (posted.Detail == "a1" ? hooked.ChangeAsync(new(Paused: true)) : Task.CompletedTask);
            return posted.Detail == "a2" ? 410 : 200;
        };
        await hooked.RecordAsync("a1", "a2", "b1");

        Assert.Equal("a1", await hooked.DeliverAsync());
        await hooked.ChangeAsync(new(Paused: false));
        Assert.Equal("a2", await hooked.DeliverAsync());
        Assert.Equal("", await hooked.DeliverAsync(3600));
        Assert.True(await hooked.StatusAsync() is { Paused: true, Backlog: 2, NextTryAt: null, LastFailure.Status: 410 });

        hooked.Receiver.Answers(_ => 200);
        await hooked.ChangeAsync(new(Paused: false));
        Assert.Equal("a2 b1", await hooked.DeliverAsync());
    }

    private static Task RecordOfStrangersAsync(Hooked hooked, int count) =>
        hooked.Server.Database.InsertAsync([.. Enumerable.Range(0, count).Select(_ => hooked.Event(Guid.NewGuid(), "x"))]);
}
