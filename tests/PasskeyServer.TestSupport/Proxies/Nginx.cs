namespace PasskeyServer.TestSupport.Proxies;

internal sealed class Nginx(string program) : ProxyProcess
{
    // nginx takes some settings from the default server alone, and on a real machine that is seldom the recipe's.
    private const string DefaultServer = """
        server {
            listen 443 ssl default_server;
            ssl_certificate /etc/ssl/app.crt;
            ssl_certificate_key /etc/ssl/app.key;
            return 404;
        }
        """;

    public override string Language => "nginx";

    public override void Start(params string[] sites)
    {
        Https.WriteCertificate(Place);
        var servers = string.Concat([DefaultServer, .. sites]);
        Place.Write("nginx.conf", $$"""
            daemon off;
            master_process off;
            pid nginx.pid;
            events {}
            http {
                access_log off;
                client_body_temp_path body;
                proxy_temp_path proxy;
                fastcgi_temp_path fastcgi;
                uwsgi_temp_path uwsgi;
                scgi_temp_path scgi;
                {{servers.Replace("listen 443", $"listen 127.0.0.1:{Port}").Replace("/etc/ssl", Place.Folder)}}
            }
            """);
        Run(program, "-p", Place.Folder, "-c", Place["nginx.conf"], "-e", "stderr");
    }
}
