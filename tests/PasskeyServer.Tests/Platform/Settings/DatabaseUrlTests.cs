using Npgsql;
using PasskeyServer.Platform.Settings;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Platform.Settings;

public sealed class DatabaseUrlTests
{
    private static readonly string s_secretKey = $"secret_key={new string('k', 32)}";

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
    [InlineData("postgres://ada:a?b@db/keys", "Host=db;Database=keys;Username=ada;Password=a?b")]
    [InlineData("postgres://db?user=ada@example.org", "Host=db;Username=ada@example.org")]
    [InlineData("postgres://%2Frun%2Fpg/keys?sslmode=require", "Host=/run/pg;Database=keys;SSL Mode=Disable")]
    [InlineData("postgres://?host=one,two&port=1,2&load_balance_hosts=random", "Host=one:1,two:2;Load Balance Hosts=true")]
    [InlineData("postgres://?hostaddr=192.0.2.1&requiressl=1", "Host=192.0.2.1;SSL Mode=Require")]
    [InlineData("postgres://db?keepalives=1&keepalives_idle=9", "Host=db;TCP Keepalive=true;TCP Keepalive Time=9")]
    [InlineData("postgres://db?keepalives_interval=9", "Host=db;TCP Keepalive Time=7200;TCP Keepalive Interval=9")]
    [InlineData("postgres://?host=/run/pg&keepalives=1&keepalives_idle=9&keepalives_interval=9", "Host=/run/pg")]
    [InlineData("postgres://db?require_auth=!md5,!password", "Host=db;Require Auth=!MD5,!Password")]
    [InlineData("postgres://db?sslmode=require&sslrootcert=ca.pem", "Host=db;SSL Mode=VerifyCA;Root Certificate=ca.pem")]
    [InlineData("postgres://db?sslrootcert=system", "Host=db;SSL Mode=VerifyFull;Root Certificate=system")]
    [InlineData("postgres://db?ssl_min_protocol_version=TLSv1.2&sslsni=1", "Host=db")]
    [InlineData("postgres://db?sslmode=no-verify", "Host=db;SSL Mode=Require")]
    [InlineData("postgres://db?ssl=true", "Host=db;SSL Mode=Require")]
    [InlineData("postgres://db?schema=public&pgbouncer=true&connection_limit=1", "Host=db;Max Auto Prepare=0;Maximum Pool Size=2")]
    [InlineData("postgres://db?sslaccept=strict&sslmode=require", "Host=db;SSL Mode=VerifyFull")]
    [InlineData("psql 'postgresql://db?options=endpoint%3Dep-1'", "Host=db;Options=endpoint=ep-1")]
    [InlineData("\"postgresql+psycopg2://db\"", "Host=db")]
    [InlineData("jdbc:postgresql://db/keys?user=ada&ssl=true", "Host=db;Database=keys;Username=ada;SSL Mode=VerifyFull")]
    [InlineData("jdbc:postgresql://db/?ssl&sslfactory=org.postgresql.ssl.NonValidatingFactory", "Host=db;SSL Mode=Require")]
    [InlineData("jdbc:postgresql://db/?currentSchema=a&ApplicationName=b+c", "Host=db;Search Path=a;Application Name=b c")]
    [InlineData(@"host=db port = 1 password='a \'b;' dbname=keys", "Host=db;Port=1;Database=keys;Password=\"a 'b;\"")]
    [InlineData("Host=db;SSL Mode=Require;Root Certificate=ca.pem", "Host=db;SSL Mode=VerifyCA;Root Certificate=ca.pem")]
    [InlineData("Server=db;User Id=ada;Password=pw", "Host=db;Username=ada;Password=pw")]
    public void A_url_means_what_it_does_to_libpq(string url, string expected)
    {
        var actual = new NpgsqlConnectionStringBuilder(DatabaseUrl.ToConnectionString(url));

        Assert.True(new NpgsqlConnectionStringBuilder($"{expected};GSS Encryption Mode=Disable").EquivalentTo(actual), actual.ToString());
    }

    [Theory]
    [InlineData("mysql://ada:hunter2@db/keys")]
    [InlineData("postgres://ada:a@b?hunter2@db/keys")]
    [InlineData("postgres://ada:hunter2@db:port/keys")]
    [InlineData("postgres://ada:hunter2@db/keys?sslmode=maybe")]
    [InlineData("postgres://ada:hunter2/x")]
    [InlineData("host=db password='hunter2")]
    [InlineData("Host=db Password=hunter2")]
    [InlineData("Data Source=hunter2.db")]
    public void A_wrong_one_is_refused_without_being_quoted(string url)
    {
        var fault = Assert.Throws<FormatException>(() => DatabaseUrl.ToConnectionString(url));

        Assert.Contains("postgres://user:password@host", fault.Message);
        Assert.DoesNotContain("hunter2", fault.ToString());
    }

    [Theory]
    [InlineData("supa=base-pooler.x")]
    [InlineData("pool_timeout=10")]
    [InlineData("tcp_user_timeout=10")]
    [InlineData("client_encoding=LATIN1")]
    [InlineData("target_session_attrs=read-write")]
    public async Task A_harmless_parameter_that_cannot_be_honoured_is_named_and_the_command_goes_on(string parameter)
    {
        using var here = new Workplace().Set($"database_url=postgres://ada:hunter2@localhost/keys?{parameter}", s_secretKey);

        var config = (await here.RunAsync("config")).EnsureSuccess();

        Assert.Matches($"^database_url .*no effect here: {parameter.Split('=')[0]}", config.Error);
        Assert.DoesNotContain("hunter2", config.Error);
    }

    [Theory]
    [InlineData("sslcrl=list.pem", "sslcrl")]
    [InlineData("requirepeer=postgres", "requirepeer")]
    [InlineData("service=production", "service")]
    [InlineData("ssl_min_protocol_version=TLSv1.3", "ssl_min_protocol_version")]
    [InlineData("sslcertmode=require", "sslcertmode")]
    [InlineData("require_auth=oauth", "require_auth")]
    [InlineData("slmode=verify-full", "slmode")]
    [InlineData("tls=true", "tls")]
    [InlineData("sslmode=hunter2", "sslmode")]
    [InlineData("sslmode=require&sslrootcert=system", "verify-full")]
    [InlineData("sslmode=require&sslrootcert=absent.pem", "sslrootcert: There is no file")]
    [InlineData("sslrootcert=junk.pem", "sslrootcert: The file has no BEGIN CERTIFICATE")]
    [InlineData("sslcert=junk.pem", "sslcert")]
    [InlineData("sslnegotiation=direct", "direct")]
    [InlineData("minimum_pool_size=50", "Pool Size")]
    [InlineData("connect_timeout=hunter2", "connect_timeout")]
    public async Task A_parameter_about_security_that_cannot_be_honoured_or_a_wrong_value_stops_the_start(string query, string named)
    {
        using var here = new Workplace().Set($"database_url=postgres://ada:hunter2@localhost:{Machine.FreePort()}?{query}", s_secretKey);
        here.Write("junk.pem", "junk");

        var start = await here.RunAsync("migrate");

        Assert.Equal(2, start.ExitCode);
        Assert.Contains(named, start.Error);
        Assert.DoesNotContain("hunter2", start.Error);
    }

    [Fact]
    public async Task A_url_reaches_the_database_that_it_names()
    {
        var url = await PostgresServer.CreateDatabaseAsync();
        await using var source = NpgsqlDataSource.Create(DatabaseUrl.ToConnectionString($"{url}?keepalives_interval=9"));
        await using var query = source.CreateCommand("SELECT current_database()");

        Assert.Equal(url.Split('/')[^1], await query.ExecuteScalarAsync());
    }
}
