using System.Data;
using System.Security.Authentication;
using Npgsql;

namespace PasskeyServer.Storage.Postgres;

/// <summary>The pool of connections. The first one finds out whether they lead to PostgreSQL itself or to a pooler.</summary>
internal sealed class PostgresConnections : IDisposable
{
    /// <summary>As the root certificate, it stands for the authorities that the machine trusts.</summary>
    public const string SystemRoots = "system";

    // Short waits turn a silent database into a prompt 503. What the operator's connection string says wins.
    private const string Defaults =
        "Timeout=3;Command Timeout=4;Cancellation Timeout=-1;Maximum Pool Size=20;Max Auto Prepare=96;Auto Prepare Min Usages=2;"
        + "No Reset On Close=true;GSS Encryption Mode=Disable;Application Name=passkey-server;";

    private readonly NpgsqlDataSource _direct;
    private readonly Lazy<NpgsqlDataSource> _unprepared;
    private volatile NpgsqlDataSource? _chosen;

    public PostgresConnections(string connectionString, TimeProvider? clock = null)
    {
        Warm = new(() => OpenAsync(), clock ?? TimeProvider.System);
        var settings = new NpgsqlConnectionStringBuilder(Defaults + connectionString);
        Description = $"PostgreSQL database {settings.Database} on {settings.Host}:{settings.Port}";
        _direct = Create(settings.ConnectionString);
        _unprepared = new(() => Create($"{Defaults}{connectionString};Max Auto Prepare=0"));
        _chosen = new NpgsqlConnectionStringBuilder(connectionString).ShouldSerialize("Max Auto Prepare") ? _direct : null;
    }

    public string Description { get; }

    /// <summary>For the round trips of busy routes.</summary>
    public WarmConnections Warm { get; }

    public async Task<NpgsqlConnection> OpenAsync(CancellationToken cancellation = default)
    {
        // The pool counts a warm connection as busy, and would open another, for which PostgreSQL may have no room.
        if (Warm.GiveAway() is { } warm)
        {
            return warm;
        }

        try
        {
            _chosen ??= await ChooseAsync(cancellation);
            var opening = _chosen.OpenConnectionAsync(cancellation);
            if (!opening.IsCompleted)
            {
                // The pool had none to spare, so those that are out on trips must come back to it.
                Warm.EndTerm();
            }

            var connection = await opening;
            connection.StateChange += ClearIfBroken;
            return connection;
        }
        catch (NpgsqlException fault) when (fault.InnerException is AuthenticationException)
        {
            throw new NpgsqlException(
                "TLS failed. The server's certificate must be in date and come from the authority in sslrootcert, or else from one that "
                + "this machine trusts. Under sslmode=verify-full it must also name the host.",
                fault);
        }
        catch (NpgsqlException fault) when (fault.Message.StartsWith("Exception while", StringComparison.Ordinal))
        {
            throw new NpgsqlException($"The connection broke off, or timed out: {fault.GetBaseException().Message}", fault);
        }
    }

    /// <summary>Closes the idle connections now, and the others when their work is done.</summary>
    public void Clear()
    {
        // In this order the warm ones are closed as they come back, and nobody can take one from the pool in between.
        _chosen?.Clear();
        Warm.EndTerm();
    }

    public void Dispose()
    {
        Warm.EndTerm();
        _direct.Dispose();
        if (_unprepared.IsValueCreated)
        {
            _unprepared.Value.Dispose();
        }
    }

    private static NpgsqlDataSource Create(string connectionString)
    {
        var builder = new NpgsqlDataSourceBuilder(connectionString);
        if (builder.ConnectionStringBuilder is { RootCertificate: SystemRoots } settings)
        {
            // Npgsql's own check would prefer a file in PGSSLROOTCERT or the home folder, and gives way only under Require.
            // With no callback, SslStream checks the chain against the machine's roots, and the name.
            (settings.RootCertificate, settings.SslMode) = (null, SslMode.Require);
            builder.UseSslClientAuthenticationOptionsCallback(tls => tls.RemoteCertificateValidationCallback = null);
        }

        return builder.Build();
    }

    // A pooler may give each transaction another backend, which lacks our prepared statements or has others under their names.
    // It shows by making up the process id that it announces, so that requests to cancel come to it.
    private async Task<NpgsqlDataSource> ChooseAsync(CancellationToken cancellation)
    {
        await using (var connection = await _direct.OpenConnectionAsync(cancellation))
        {
            // The comment makes the text new each time, so that this statement is never prepared itself.
            if (await connection.ScalarAsync($"SELECT pg_backend_pid() -- {Guid.NewGuid()}", cancellation) is int id
                && id == connection.ProcessID)
            {
                return _direct;
            }
        }

        _direct.Clear();
        return _unprepared.Value;
    }

    // Npgsql keeps its pool after a timeout. After a silent failover, each connection in it would fail one more request.
    private void ClearIfBroken(object sender, StateChangeEventArgs change)
    {
        if (((NpgsqlConnection)sender).FullState == ConnectionState.Broken)
        {
            Clear();
        }
    }
}
