namespace PasskeyServer.TestSupport.Proxies;

internal sealed class Caddy(string? program) : ProxyProcess
{
    public override string Language => "caddyfile";

    public override string AuthorityFile => Place["storage/pki/authorities/local/root.crt"];

    public override void Start(params string[] sites)
    {
        Place.Write("Caddyfile", $$"""
            {
                admin off
                default_bind 127.0.0.1
                https_port {{Port}}
                http_port {{Machine.FreePort()}}
                local_certs
                skip_install_trust
                ocsp_stapling off
                storage file_system storage
            }
            {{string.Concat(sites)}}
            """);
        Environment["XDG_CONFIG_HOME"] = Environment["XDG_DATA_HOME"] = Place.Folder;
        Run(program, "run");
    }

    protected override async Task<bool> ServesAsync(Func<ApiClient> client) =>
        Directory.Exists(Place["storage/certificates"]) && await base.ServesAsync(client);
}
