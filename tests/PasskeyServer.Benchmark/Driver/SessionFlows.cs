using System.Text;

namespace PasskeyServer.Benchmark.Driver;

/// <summary>The least that the server can answer. It brings the cookie, so that the request is as long as a check's.</summary>
internal sealed class LivenessFlow : Flow
{
    public override void Begin(Connection connection, Member account) => connection.Get("/health/live"u8, account.Cookie);

    public override Progress Continue(Connection connection, Member account, int answers) => SucceededIf(connection.Succeeded);
}

internal sealed class CheckFlow : Flow
{
    public override void Begin(Connection connection, Member account) => connection.Get("/v1/session/check"u8, account.Cookie);

    public override Progress Continue(Connection connection, Member account, int answers) =>
        SucceededIf(connection.Succeeded && connection.Header("\r\nRemote-User: "u8).SequenceEqual(account.Id));
}

/// <summary>Asks as Caddy and Traefik do, at a gate that is limited to a group.</summary>
internal sealed class GateFlow : Flow
{
    public static readonly string[] Groups = ["engineering", "staff", "wiki-editors"];

    private readonly byte[] _groups = Encoding.ASCII.GetBytes(string.Join(',', Groups));

    public override void Begin(Connection connection, Member account) => connection.Get(
        "/v1/session/gate/staff"u8, account.Cookie, "X-Forwarded-Proto: http\r\nX-Forwarded-Host: localhost\r\nX-Forwarded-Uri: /\r\n"u8);

    public override Progress Continue(Connection connection, Member account, int answers) => SucceededIf(
        connection.Succeeded
        && connection.Header("\r\nRemote-User: "u8).SequenceEqual(account.Id)
        && connection.Header("\r\nRemote-Groups: "u8).SequenceEqual(_groups));
}

/// <summary>Spends the account's refresh token, and keeps the next.</summary>
internal sealed class RefreshFlow : Flow
{
    private readonly Text _body = new();

    public override void Begin(Connection connection, Member account) => connection.Post(
        "/v1/session/refresh"u8, _body.Clear().Add("{\"refreshToken\":\""u8).Add(account.RefreshToken).Add("\"}"u8).Written);

    public override Progress Continue(Connection connection, Member account, int answers)
    {
        var next = connection.Field("\"refreshToken\":\""u8);
        if (!connection.Succeeded || next.IsEmpty || next.SequenceEqual(account.RefreshToken))
        {
            return Progress.Failed;
        }

        account.RefreshToken = next.ToArray();
        return SucceededIf(!connection.Field("\"accessToken\":\""u8).IsEmpty);
    }
}
