using Npgsql;
using PasskeyServer.Platform.Settings;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Platform.Settings;

public sealed class DatabaseUrlTests
{
    [Theory]
    [InlineData("postgres://ada:pw@db:6432/keys", "Host=db;Port=6432;Database=keys;Username=ada;Password=pw")]
    [InlineData("postgresql://ada:p%40%2F%3Bw@db/keys", "Host=db;Database=keys;Username=ada;Password='p@/;w'")]
    [InlineData("postgres://ada:a@b:c/d#e+f@db/keys", "Host=db;Database=keys;Username=ada;Password=a@b:c/d#e+f")]
    [InlineData("postgres://[::1]:5433/keys", "Host=[::1];Port=5433;Database=keys")]
    [InlineData("postgres://one:5432,two:5433/keys", "Host=one:5432,two:5433;Database=keys")]
    [InlineData("postgres:///keys?host=/run/postgresql&user=ada", "Host=/run/postgresql;Database=keys;Username=ada")]
    [InlineData("postgres://db?sslmode=verify-full&sslrootcert=ca.pem", "Host=db;SSL Mode=VerifyFull;Root Certificate=ca.pem")]
    [InlineData("postgres://db?channel_binding=require&connect_timeout=3", "Host=db;Channel Binding=Require;Timeout=3")]
    [InlineData("postgres://db?application_name=x&maximum_pool_size=7", "Host=db;Application Name=x;Maximum Pool Size=7")]
    [InlineData("Server=db;User Id=ada;Password=pw", "Host=db;Username=ada;Password=pw")]
    public void A_url_means_what_it_does_to_libpq(string url, string expected)
    {
        var actual = new NpgsqlConnectionStringBuilder(DatabaseUrl.ToConnectionString(url));

        Assert.True(new NpgsqlConnectionStringBuilder($"{expected};GSS Encryption Mode=Disable").EquivalentTo(actual), actual.ToString());
    }

    [Theory]
    [InlineData("mysql://ada:hunter2@db/keys")]
    [InlineData("postgres://ada:hunter2?x@db/keys")]
    [InlineData("postgres://ada:hunter2@db:port/keys")]
    [InlineData("postgres://ada:hunter2@db/keys?sslmode=maybe")]
    [InlineData("postgres://ada:hunter2@/keys")]
    [InlineData("Data Source=hunter2.db")]
    public void A_wrong_one_is_refused_without_being_quoted(string url)
    {
        var fault = Assert.Throws<FormatException>(() => DatabaseUrl.ToConnectionString(url));

        Assert.Contains("postgres://user:password@host", fault.Message);
        Assert.DoesNotContain("hunter2", fault.ToString());
    }

    [Fact]
    public async Task A_url_reaches_the_database_that_it_names()
    {
        var url = await PostgresServer.CreateDatabaseAsync();
        await using var source = NpgsqlDataSource.Create(DatabaseUrl.ToConnectionString(url));
        await using var query = source.CreateCommand("SELECT current_database()");

        Assert.Equal(url.Split('/')[^1], await query.ExecuteScalarAsync());
    }
}
