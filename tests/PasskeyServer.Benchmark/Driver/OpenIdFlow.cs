using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;

namespace PasskeyServer.Benchmark.Driver;

/// <summary>A signed-in user opens an app that they have agreed to: authorize with PKCE, token and userinfo.</summary>
internal sealed class OpenIdFlow : Flow
{
    public const string AppId = "wiki";

    // Nobody goes there: the code is read from the redirect.
    public const string Callback = "https://wiki.example.org/callback";

    public static readonly string Secret = RandomNumberGenerator.GetHexString(43);

    private static readonly string s_verifier = RandomNumberGenerator.GetHexString(43);

    private static readonly string s_redirect = $"redirect_uri={Uri.EscapeDataString(Callback)}";

    private readonly byte[] _authorize = Encoding.ASCII.GetBytes(AuthorizeUrl);

    private readonly byte[] _redeem =
        Encoding.ASCII.GetBytes($"grant_type=authorization_code&{s_redirect}&code_verifier={s_verifier}&code=");

    private readonly byte[] _appHeaders = Encoding.ASCII.GetBytes("Content-Type: application/x-www-form-urlencoded\r\n"
        + $"Authorization: Basic {Convert.ToBase64String(Encoding.ASCII.GetBytes($"{AppId}:{Secret}"))}\r\n");

    private readonly Text _text = new();

    public static string AuthorizeUrl =>
        $"/oauth/authorize?client_id={AppId}&{s_redirect}&response_type=code&scope=openid%20profile%20groups"
        + "&state=the-state&nonce=the-nonce&code_challenge_method=S256"
        + $"&code_challenge={Base64Url.EncodeToString(SHA256.HashData(Encoding.ASCII.GetBytes(s_verifier)))}";

    public override void Begin(Connection connection, Member account) => connection.Get(_authorize, account.Cookie);

    public override Progress Continue(Connection connection, Member account, int answers) => answers switch
    {
        1 => Redeem(connection),
        2 => AskForUserInfo(connection, account),
        _ => SucceededIf(connection.Succeeded && Names(connection.Body, account)),
    };

    private static bool Names(ReadOnlySpan<byte> claims, Member account) =>
        Text.Between(claims, "\"preferred_username\":\""u8, "\""u8).SequenceEqual(account.Username);

    private Progress Redeem(Connection connection)
    {
        var address = connection.Header("\r\nLocation: "u8);
        var code = Text.Between(address, "?code="u8, "&"u8);
        if (code.IsEmpty || address.IndexOf("&state=the-state"u8) < 0)
        {
            return Progress.Failed;
        }

        connection.Send("POST "u8, "/oauth/token"u8, cookie: default, _appHeaders, _text.Clear().Add(_redeem).Add(code).Written);
        return Progress.Waiting;
    }

    private Progress AskForUserInfo(Connection connection, Member account)
    {
        var claims = Base64Url.DecodeFromUtf8(Text.Between(connection.Field("\"id_token\":\""u8), "."u8, "."u8));
        if (!connection.Succeeded || !Names(claims, account))
        {
            return Progress.Failed;
        }

        _text.Clear().Add("Authorization: Bearer "u8).Add(connection.Field("\"access_token\":\""u8)).Add("\r\n"u8);
        connection.Get("/oauth/userinfo"u8, cookie: default, _text.Written);
        return Progress.Waiting;
    }
}
